# A small static Trilinos without MPI, for programs that are shipped ready-built.
include(${CMAKE_CURRENT_LIST_DIR}/TrilinosOpenMP.cmake)
choose(OFF BUILD_SHARED_LIBS TPL_ENABLE_MPI)
choose(OFF MueLu_ENABLE_Belos Belos_ENABLE_Xpetra Ifpack2_ENABLE_Experimental_KokkosKernels_Features)
choose(${CMAKE_CURRENT_LIST_DIR}/TrilinosLean.cmake CMAKE_PROJECT_Trilinos_INCLUDE)

choose("-DNDEBUG -w -ffunction-sections -fdata-sections" CMAKE_CXX_FLAGS)
foreach(package Kokkos KokkosKernels Tpetra)
  choose(-O2 ${package}_CXX_FLAGS)
endforeach()
foreach(package Teuchos Xpetra Galeri Belos Anasazi Ifpack2 Amesos2 MueLu)
  choose(-O1 ${package}_CXX_FLAGS)
endforeach()
