# A GPU enforces its rules itself.
if(Kokkos_DEVICES MATCHES "CUDA|HIP|SYCL")
  return()
endif()

epic_add_test(
  device_rules UNOPTIMIZED
  SOURCES DeviceRulesTest.cpp DeviceWatch.cpp
  LIBRARIES epic epic_gallery ${CMAKE_DL_LIBS}
  RANKS 1 2)

add_test(NAME device_rules.aware_mpi COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 ${MPIEXEC_PREFLAGS}
                                             $<TARGET_FILE:device_rules>)
# Trilinos 16 throws on the older name.
set(aware TPETRA_ASSUME_GPU_AWARE_MPI=1)
if(Trilinos_VERSION VERSION_LESS 14)
  list(APPEND aware TPETRA_ASSUME_CUDA_AWARE_MPI=1)
endif()
set_tests_properties(device_rules.aware_mpi PROPERTIES ENVIRONMENT "${EPIC_TEST_ENVIRONMENT};${aware}" PROCESSORS 2)
