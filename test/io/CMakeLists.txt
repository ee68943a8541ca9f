find_package(LibArchive REQUIRED)

epic_add_test(
  io
  SOURCES Files.cpp AssemblyTest.cpp HarwellBoeingTest.cpp MatrixMarketTest.cpp PackingTest.cpp VectorsTest.cpp
  LIBRARIES epic_io LibArchive::LibArchive
  RANKS 1 2 3
  UNITY)

add_executable(io_read_time EXCLUDE_FROM_ALL speed/ReadTime.cpp)
target_link_libraries(io_read_time PRIVATE epic_io)

# fuzz/run builds the real thing. This keeps its source compiling.
add_library(io_fuzz_reader OBJECT fuzz/FuzzReader.cpp)
target_link_libraries(io_fuzz_reader PRIVATE epic_io)
