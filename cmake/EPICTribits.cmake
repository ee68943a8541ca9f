# The library as a package inside a Trilinos build. The command and the tests are left to the plain build.
tribits_package(EPIC DISABLE_STRONG_WARNINGS)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PACKAGE_SOURCE_DIR}/src/*.cpp)
tribits_include_directories(${PACKAGE_SOURCE_DIR}/src)
tribits_add_library(epic SOURCES ${sources} ADDED_LIB_TARGET_NAME_OUT library)
target_compile_features(${library} PUBLIC cxx_std_17)
target_compile_options(${library} PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,IntelLLVM>:-fopenmp-simd>)

# TriBITS would flatten the headers into one directory. Their includes need the tree.
install(DIRECTORY ${PACKAGE_SOURCE_DIR}/src/ DESTINATION ${${PROJECT_NAME}_INSTALL_INCLUDE_DIR}
        FILES_MATCHING PATTERN *.hpp)

tribits_package_postprocess()
