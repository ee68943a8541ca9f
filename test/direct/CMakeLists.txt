epic_add_test(
  direct_test
  SOURCES AnalysisTest.cpp CountTest.cpp DefiniteTest.cpp DissectionTest.cpp InterruptionTest.cpp MemoryTest.cpp
          MumpsTest.cpp ThreadsTest.cpp
  LIBRARIES epic_direct epic_support epic_threads epic_test_support
  RANKS 1 2 3
  UNITY UNOPTIMIZED)
