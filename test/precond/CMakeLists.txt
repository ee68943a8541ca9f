epic_add_test(
  precond_policy_test
  SOURCES ChoiceTest.cpp ControllerTest.cpp SurveyTest.cpp
  LIBRARIES epic epic_test_support
  UNITY)

epic_add_test(
  precond_test
  SOURCES OperatorTest.cpp SolveTest.cpp
  LIBRARIES epic epic_test_support epic_gallery
  RANKS 1 2 3
  UNITY UNOPTIMIZED)

# Coarse levels are rebalanced only on more than four ranks.
epic_add_test_run(precond_test 5 precond_test --gtest_filter=*DeepHierarchy*)

epic_add_test(
  precond_solid_test
  SOURCES SolidTest.cpp
  LIBRARIES epic epic_test_support
  RANKS 1 2 3
  UNOPTIMIZED)
