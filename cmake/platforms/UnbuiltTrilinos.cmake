# Read by EPIC's project(): takes the headers of a Trilinos that is configured, in EPIC_TRILINOS_BUILD_DIR,
# but not built. Files then compile, and nothing links.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

# Including the whole file would import libraries that do not exist.
file(STRINGS ${EPIC_TRILINOS_BUILD_DIR}/packages/muelu/MueLuConfig.cmake settings
     REGEX "^set\\(MueLu_(INCLUDE_DIRS|PACKAGE_LIST) ")
foreach(setting IN LISTS settings)
  cmake_language(EVAL CODE "${setting}")
endforeach()
set(Trilinos_PACKAGE_LIST ${MueLu_PACKAGE_LIST})

add_library(EPIC::trilinos INTERFACE IMPORTED)
foreach(directory IN LISTS MueLu_INCLUDE_DIRS)
  if(IS_DIRECTORY ${directory})
    target_include_directories(EPIC::trilinos INTERFACE ${directory})
  endif()
endforeach()
target_link_libraries(EPIC::trilinos INTERFACE MPI::MPI_CXX)
target_compile_features(EPIC::trilinos INTERFACE cxx_std_17)
