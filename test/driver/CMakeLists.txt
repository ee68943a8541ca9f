epic_add_test(driver SOURCES CoresTest.cpp MessagesTest.cpp LIBRARIES epic_driver RANKS 1 2 UNOPTIMIZED)
