# Read by EPIC's project(): takes the headers of a Trilinos that is configured, in EPIC_TRILINOS_BUILD_DIR,
# but not built. Files then compile, and nothing links.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
set(EPIC_TRILINOS_MPI MPI::MPI_CXX)

# Including the whole files would import libraries that do not exist.
foreach(file muelu/MueLuConfig anasazi/AnasaziConfig)
  file(STRINGS ${EPIC_TRILINOS_BUILD_DIR}/packages/${file}.cmake settings
       REGEX "^set\\((MueLu|Anasazi)_(INCLUDE_DIRS|PACKAGE_LIST) ")
  foreach(setting IN LISTS settings)
    cmake_language(EVAL CODE "${setting}")
  endforeach()
endforeach()
set(Trilinos_PACKAGE_LIST ${MueLu_PACKAGE_LIST} ${Anasazi_PACKAGE_LIST})

add_library(EPIC::trilinos INTERFACE IMPORTED)
foreach(directory IN LISTS MueLu_INCLUDE_DIRS Anasazi_INCLUDE_DIRS)
  if(IS_DIRECTORY ${directory})
    target_include_directories(EPIC::trilinos INTERFACE ${directory})
  endif()
endforeach()
target_link_libraries(EPIC::trilinos INTERFACE MPI::MPI_CXX)
target_compile_features(EPIC::trilinos INTERFACE cxx_std_17)
