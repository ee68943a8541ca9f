epic_add_driver_suite(property SOURCES AwkwardCase.cpp AwkwardTest.cpp CopiesTest.cpp PropertyTest.cpp RandomCase.cpp Recipe.cpp RANKS 1 2)
