epic_add_test(
  distributed UNITY UNOPTIMIZED
  SOURCES AllocationWatch.cpp BlockCycleTest.cpp CommunicationTest.cpp FootprintTest.cpp HooksTest.cpp
          LayoutsTest.cpp ManyRanksTest.cpp MessageCounts.cpp MovedRowsTest.cpp RealFormTest.cpp SlicesTest.cpp
          SkewedLapack.cpp TpetraAlgebraTest.cpp
  LIBRARIES epic epic_gallery ${CMAKE_DL_LIBS}
  RANKS 1 2 3 8)

# Teuchos declares the same routines in its own words.
set_source_files_properties(SkewedLapack.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Many ranks on few cores are slow, so they run only what needs many.
set_property(TEST distributed.np8 APPEND PROPERTY ENVIRONMENT
             "GTEST_FILTER=*.Multigrid*:MovedRows.Scattered*:Slices.*:ManyRanks.*:SubCommunicators.*:TinyProblems.*:*.TheGallery*")
