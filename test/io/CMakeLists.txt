find_package(LibArchive REQUIRED)

epic_add_test(
  io
  SOURCES Files.cpp AssemblyTest.cpp ExportsTest.cpp HarwellBoeingTest.cpp MatrixMarketTest.cpp PackingTest.cpp
          VectorsTest.cpp
  LIBRARIES epic_io LibArchive::LibArchive
  RANKS 1 2 3
  UNITY)
target_compile_definitions(io PRIVATE EPIC_SEED_DIR="${CMAKE_CURRENT_SOURCE_DIR}/fuzz/seeds")

add_executable(io_read_time EXCLUDE_FROM_ALL speed/ReadTime.cpp)
target_link_libraries(io_read_time PRIVATE epic_io)

# fuzz/run builds the real thing. This keeps its source compiling.
add_library(io_fuzz_reader OBJECT fuzz/FuzzReader.cpp)
target_link_libraries(io_fuzz_reader PRIVATE epic_io)

if(TARGET epic_command)
  find_program(EPIC_PYTHON python3 HINTS /usr/bin REQUIRED)

  list(JOIN MPIEXEC_PREFLAGS " " flags)
  set(environment
      ${EPIC_TEST_ENVIRONMENT} PYTHONPATH=${PROJECT_SOURCE_DIR}/test/cli
      EPIC_COMMAND=$<TARGET_FILE:epic_command>
      "EPIC_LAUNCHER=${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} {ranks} ${flags}")
  foreach(topic IN ITEMS format_samples exports)
    add_test(NAME io.${topic} COMMAND ${EPIC_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${topic}.py)
    set_tests_properties(io.${topic} PROPERTIES ENVIRONMENT "${environment}" SKIP_RETURN_CODE 77)
  endforeach()
endif()
