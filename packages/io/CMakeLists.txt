find_package(LibArchive REQUIRED)
find_package(ZLIB REQUIRED)
find_package(pugixml REQUIRED)
find_path(FAST_FLOAT_INCLUDE_DIR fast_float/fast_float.h REQUIRED)
find_path(MATIO_INCLUDE_DIR matio.h REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)
find_path(UTF8PROC_INCLUDE_DIR utf8proc.h REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)

add_library(
  epic_io STATIC
  EPIC_Collective.cpp
  EPIC_TpetraFiles.cpp
  bytes/EPIC_Archive.cpp
  bytes/EPIC_BinaryReader.cpp
  bytes/EPIC_ByteSource.cpp
  bytes/EPIC_ChildSource.cpp
  bytes/EPIC_SeekableFile.cpp
  formats/EPIC_Abaqus.cpp
  formats/EPIC_EdgeList.cpp
  formats/EPIC_HarwellBoeing.cpp
  formats/EPIC_Hypre.cpp
  formats/EPIC_Konect.cpp
  formats/EPIC_Matlab.cpp
  formats/EPIC_MatrixMarket.cpp
  formats/EPIC_Metis.cpp
  formats/EPIC_NastranDmig.cpp
  formats/EPIC_NastranOp4.cpp
  formats/EPIC_Numpy.cpp
  formats/EPIC_NumpyArray.cpp
  formats/EPIC_Petsc.cpp
  formats/EPIC_Table.cpp
  formats/EPIC_Triplets.cpp
  input/EPIC_EntryLines.cpp
  input/EPIC_Formats.cpp
  input/EPIC_MatrixChoice.cpp
  input/EPIC_MatrixParser.cpp
  input/EPIC_RowAssembly.cpp
  input/EPIC_RowSymmetry.cpp
  input/EPIC_SharedInput.cpp
  input/EPIC_SpooledParser.cpp
  mesh/EPIC_AbaqusInput.cpp
  mesh/EPIC_Body.cpp
  mesh/EPIC_Dofs.cpp
  mesh/EPIC_Gmsh.cpp
  mesh/EPIC_Mesh.cpp
  mesh/EPIC_Vtu.cpp
  output/EPIC_AtomicFile.cpp
  output/EPIC_ColumnWriters.cpp
  output/EPIC_OutputFile.cpp
  output/EPIC_SharedOutput.cpp
  output/EPIC_VtkWriter.cpp
  text/EPIC_DelimitedText.cpp
  text/EPIC_FortranFields.cpp
  text/EPIC_TextReader.cpp
  text/EPIC_Words.cpp)
target_include_directories(epic_io PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(epic_io SYSTEM PRIVATE ${FAST_FLOAT_INCLUDE_DIR} ${MATIO_INCLUDE_DIR} ${UTF8PROC_INCLUDE_DIR})
target_link_libraries(epic_io PUBLIC epic_headers PRIVATE EPIC::epic LibArchive::LibArchive ZLIB::ZLIB pugixml::pugixml
                                                          ${MATIO_LIBRARY} ${UTF8PROC_LIBRARY})
