epic_add_test(
  solver_test
  SOURCES DenseTest.cpp DiagonalTest.cpp LyapunovTest.cpp RayleighRitzTest.cpp SettingsTest.cpp
          StoppingRulesTest.cpp
  LIBRARIES epic epic_test_support epic_gallery
  UNITY)

set(page ${PROJECT_SOURCE_DIR}/docs/parameters.md)
add_executable(parameter_page ParameterPage.cpp)
target_link_libraries(parameter_page PRIVATE epic)
add_test(NAME parameter_page_is_current COMMAND parameter_page ${page})
add_custom_target(update_parameter_page COMMAND parameter_page ${page} --write)
