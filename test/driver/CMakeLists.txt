epic_add_test(cores SOURCES CoresTest.cpp LIBRARIES epic_driver RANKS 1 2 UNOPTIMIZED)
