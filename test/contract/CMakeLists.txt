epic_add_driver_suite(
  contract
  SOURCES Contract.cpp ParameterTest.cpp PatternTest.cpp ReportTest.cpp SolutionTest.cpp StatusTestTest.cpp
  RANKS 1 2)

epic_add_test(contract_classes SOURCES ClassesTest.cpp LIBRARIES epic_test_support epic)
target_compile_options(contract_classes PRIVATE -O0)

epic_add_test(
  contract_managers
  SOURCES KrylovSchurTest.cpp ManagersTest.cpp SequenceTest.cpp
  LIBRARIES epic_test_support epic
  RANKS 1 2
  UNITY UNOPTIMIZED)
