epic_add_test(
  distributed UNITY
  SOURCES BlockCycleTest.cpp CommunicationTest.cpp LayoutsTest.cpp MessageCounts.cpp TpetraAlgebraTest.cpp
  LIBRARIES epic
  RANKS 1 2 3 8)
