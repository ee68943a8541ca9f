epic_add_test(
  solver_test
  SOURCES DiagonalTest.cpp LyapunovTest.cpp RayleighRitzTest.cpp SettingsTest.cpp
  LIBRARIES epic_test_support epic_gallery
  UNITY)
