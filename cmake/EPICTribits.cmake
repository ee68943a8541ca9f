# The library as a package inside a Trilinos build, with the suites that need no more than it. The command is left
# to the plain build.
tribits_package(EPIC DISABLE_STRONG_WARNINGS)

include(${PACKAGE_SOURCE_DIR}/cmake/EPICStrictMaths.cmake)
add_compile_options(${EPIC_STRICT_MATHS} $<$<CXX_COMPILER_ID:GNU,Clang,IntelLLVM>:-fopenmp-simd>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PACKAGE_SOURCE_DIR}/src/*.cpp)
file(GLOB_RECURSE kernels ${PACKAGE_SOURCE_DIR}/src/kernels/*.cpp)
set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS "${EPIC_KERNEL_FLAGS}")
tribits_include_directories(${PACKAGE_SOURCE_DIR}/src)
tribits_add_library(epic SOURCES ${sources} ADDED_LIB_TARGET_NAME_OUT library)
target_compile_features(${library} PUBLIC cxx_std_17)

include(${PACKAGE_SOURCE_DIR}/cmake/EPICNodes.cmake)
epic_find_further_nodes(${Tpetra_BINARY_DIR}/core/src)
foreach(source IN LISTS sources)
  file(STRINGS ${source} depends_on_node REGEX "^namespace epic::detail::EPIC_NODE")
  if(depends_on_node)
    list(APPEND on_each_node ${source})
  endif()
endforeach()
foreach(space IN LISTS EPIC_FURTHER_NODES)
  add_library(epic_on_${space} OBJECT ${on_each_node})
  epic_compile_for_node(epic_on_${space} ${space})
  target_compile_features(epic_on_${space} PRIVATE cxx_std_17)
  target_include_directories(epic_on_${space} PRIVATE $<TARGET_PROPERTY:${library},INCLUDE_DIRECTORIES>)
  target_compile_options(epic_on_${space} PRIVATE $<TARGET_PROPERTY:${library},COMPILE_OPTIONS>)
  set_target_properties(epic_on_${space} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_sources(${library} PRIVATE $<TARGET_OBJECTS:epic_on_${space}>)
endforeach()
epic_announce_further_nodes(${PACKAGE_SOURCE_DIR}/src/binding/EPIC_TpetraBinding.cpp)

# Trilinos' own entry for MUMPS lacks single precision, so EPIC looks for it itself, and for PT-Scotch too.
include(${PACKAGE_SOURCE_DIR}/cmake/EPICDirectOptions.cmake)
foreach(name IN ITEMS MUMPS PTSCOTCH)
  if(EPIC_WITH_${name})
    get_target_property(files EPIC::${name} INTERFACE_LINK_LIBRARIES)
    target_compile_definitions(${library} PRIVATE EPIC_HAVE_${name})
    target_include_directories(${library} SYSTEM PRIVATE ${EPIC_${name}_INCLUDE_DIR})
    # Versions of TriBITS differ in the signature of target_link_libraries, and CMake forbids mixing them.
    set_property(TARGET ${library} APPEND PROPERTY LINK_LIBRARIES ${files})
    set_property(TARGET ${library} APPEND PROPERTY INTERFACE_LINK_LIBRARIES ${files})
  endif()
endforeach()

# TriBITS would flatten the headers into one directory. Their includes need the tree.
install(DIRECTORY ${PACKAGE_SOURCE_DIR}/src/ DESTINATION ${${PROJECT_NAME}_INSTALL_INCLUDE_DIR}
        FILES_MATCHING PATTERN *.hpp)

if(EPIC_ENABLE_TESTS)
  find_package(GTest)
endif()
if(EPIC_ENABLE_TESTS AND GTest_FOUND AND TPL_ENABLE_MPI)
  add_library(epic_headers INTERFACE)
  target_link_libraries(epic_headers INTERFACE ${library})
  set(MPIEXEC_EXECUTABLE ${MPI_EXEC})
  include(${PACKAGE_SOURCE_DIR}/cmake/EPICTesting.cmake)
  foreach(directory IN ITEMS main support contract hard_cases)
    add_subdirectory(test/${directory})
  endforeach()
endif()

tribits_package_postprocess()
