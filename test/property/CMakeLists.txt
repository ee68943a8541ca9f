epic_add_driver_suite(property SOURCES PropertyTest.cpp RandomCase.cpp Recipe.cpp RANKS 1 2)
