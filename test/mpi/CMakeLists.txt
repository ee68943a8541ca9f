epic_add_test(
  distributed UNITY UNOPTIMIZED
  SOURCES BlockCycleTest.cpp CommunicationTest.cpp LayoutsTest.cpp MessageCounts.cpp SkewedLapack.cpp
          TpetraAlgebraTest.cpp
  LIBRARIES epic ${CMAKE_DL_LIBS}
  RANKS 1 2 3 8)

# Teuchos declares the same routines in its own words.
set_source_files_properties(SkewedLapack.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Many ranks on few cores are slow, so they run the solves alone.
set_property(TEST distributed.np8 APPEND PROPERTY ENVIRONMENT
                                                  "GTEST_FILTER=*.Multigrid*:SubCommunicators.*:TinyProblems.*")
