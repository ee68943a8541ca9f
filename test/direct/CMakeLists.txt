epic_add_test(
  direct_test
  SOURCES CholeskyTest.cpp
  LIBRARIES epic epic_test_support
  UNITY)
