epic_add_driver_suite(
  hard_cases
  SOURCES CertificateTest.cpp FailureTest.cpp HardCase.cpp ManyPairsTest.cpp ScalarTest.cpp ScaleTest.cpp
          SpectrumTest.cpp StateTest.cpp WantedTest.cpp
  RANKS 1 2 3)

epic_add_test_run(hard_cases_trilinos 4 hard_cases_trilinos --gtest_filter=*Periodic*)
