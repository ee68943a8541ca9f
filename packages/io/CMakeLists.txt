find_package(LibArchive REQUIRED)
find_package(ZLIB REQUIRED)
find_path(FAST_FLOAT_INCLUDE_DIR fast_float/fast_float.h REQUIRED)

add_library(
  epic_io STATIC
  EPIC_Archive.cpp
  EPIC_AtomicFile.cpp
  EPIC_ByteSource.cpp
  EPIC_Collective.cpp
  EPIC_ColumnWriters.cpp
  EPIC_FortranFields.cpp
  EPIC_HarwellBoeing.cpp
  EPIC_MatrixMarket.cpp
  EPIC_MatrixParser.cpp
  EPIC_OutputFile.cpp
  EPIC_RowAssembly.cpp
  EPIC_RowSymmetry.cpp
  EPIC_SharedInput.cpp
  EPIC_TextReader.cpp
  EPIC_TpetraFiles.cpp
  EPIC_Words.cpp)
target_include_directories(epic_io PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(epic_io SYSTEM PRIVATE ${FAST_FLOAT_INCLUDE_DIR})
target_link_libraries(epic_io PUBLIC epic_headers PRIVATE LibArchive::LibArchive ZLIB::ZLIB)
