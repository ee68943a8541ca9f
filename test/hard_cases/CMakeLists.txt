epic_add_driver_suite(
  hard_cases
  SOURCES CertificateTest.cpp FailureTest.cpp HardCase.cpp ManyPairsTest.cpp ScalarTest.cpp ScaleTest.cpp
          SpectrumTest.cpp StateTest.cpp WantedTest.cpp
  RANKS 1 2 3)

add_test(NAME hard_cases_trilinos.np4
         COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 4 ${MPIEXEC_PREFLAGS} $<TARGET_FILE:hard_cases_trilinos>
                 ${MPIEXEC_POSTFLAGS} --gtest_filter=*Periodic*)
set_tests_properties(hard_cases_trilinos.np4 PROPERTIES ENVIRONMENT "${EPIC_TEST_ENVIRONMENT}" PROCESSORS 4)
