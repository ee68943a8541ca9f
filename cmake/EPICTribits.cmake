# The library as a package inside a Trilinos build. The command and the tests are left to the plain build.
tribits_package(EPIC DISABLE_STRONG_WARNINGS)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PACKAGE_SOURCE_DIR}/src/*.cpp)
tribits_include_directories(${PACKAGE_SOURCE_DIR}/src)
tribits_add_library(epic SOURCES ${sources} ADDED_LIB_TARGET_NAME_OUT library)
target_compile_features(${library} PUBLIC cxx_std_17)
target_compile_options(${library} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,IntelLLVM>:-fopenmp-simd>)

# Trilinos' own entry for MUMPS lacks single precision, so EPIC looks for both libraries itself.
include(${PACKAGE_SOURCE_DIR}/cmake/EPICDirectOptions.cmake)
foreach(name IN ITEMS MUMPS METIS)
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

tribits_package_postprocess()
