# Defines EPIC::trilinos: the Trilinos packages that EPIC uses, with MPI and OpenMP where they need them.
# It serves both this build and the installed package.
if(TARGET EPIC::trilinos)
  return()
endif()

if(NOT DEFINED CMAKE_CXX_EXTENSIONS)
  set(CMAKE_CXX_EXTENSIONS OFF) # Kokkos refuses them.
endif()
# Asking for a version here would refuse every other major version.
find_package(Trilinos REQUIRED CONFIG)
if(Trilinos_VERSION VERSION_LESS 13.2)
  message(FATAL_ERROR "EPIC needs Trilinos 13.2 or later, but ${Trilinos_DIR} has ${Trilinos_VERSION}.")
endif()

add_library(EPIC::trilinos INTERFACE IMPORTED)
target_compile_features(EPIC::trilinos INTERFACE cxx_std_17)

foreach(epic_package IN ITEMS MueLu Ifpack2 Amesos2 Belos Anasazi Tpetra)
  if(NOT epic_package IN_LIST Trilinos_PACKAGE_LIST)
    message(FATAL_ERROR "EPIC needs ${epic_package}, which the Trilinos in ${Trilinos_DIR} lacks. "
                        "Configure Trilinos with -DTrilinos_ENABLE_${epic_package}=ON.")
  endif()
  # The caller may have found Trilinos already, with fewer components.
  if(NOT ${epic_package}_LIBRARIES)
    find_package(${epic_package} REQUIRED CONFIG PATHS ${Trilinos_DIR}/../${epic_package} NO_DEFAULT_PATH)
  endif()
  if(TARGET ${epic_package}::all_libs)
    target_link_libraries(EPIC::trilinos INTERFACE ${epic_package}::all_libs)
  else() # Before Trilinos 14, the targets carry no include directories.
    target_link_libraries(EPIC::trilinos INTERFACE ${${epic_package}_LIBRARIES} ${${epic_package}_TPL_LIBRARIES})
    foreach(epic_directory IN LISTS ${epic_package}_INCLUDE_DIRS ${epic_package}_TPL_INCLUDE_DIRS)
      get_filename_component(epic_directory ${epic_directory} ABSOLUTE)
      if(IS_DIRECTORY ${epic_directory})
        target_include_directories(EPIC::trilinos INTERFACE ${epic_directory})
      endif()
    endforeach()
  endif()
endforeach()

find_package(Threads REQUIRED)
target_link_libraries(EPIC::trilinos INTERFACE Threads::Threads)
if("MPI" IN_LIST Trilinos_TPL_LIST OR Trilinos_MPI_EXEC)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  target_link_libraries(EPIC::trilinos INTERFACE MPI::MPI_CXX)
  set(EPIC_TRILINOS_MPI MPI::MPI_CXX)
endif()
if("OPENMP" IN_LIST Kokkos_DEVICES)
  find_package(OpenMP REQUIRED COMPONENTS CXX)
  target_link_libraries(EPIC::trilinos INTERFACE OpenMP::OpenMP_CXX)
endif()
