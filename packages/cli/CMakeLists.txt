include(GNUInstallDirs)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(pugixml REQUIRED)
find_package(yaml-cpp REQUIRED)

add_executable(
  epic_command
  EPIC_Collective.cpp
  EPIC_Flags.cpp
  EPIC_Json.cpp
  EPIC_Lobpcg.cpp
  EPIC_Memory.cpp
  EPIC_Options.cpp
  EPIC_Outputs.cpp
  EPIC_Parameters.cpp
  EPIC_Plot.cpp
  EPIC_ProgressLine.cpp
  EPIC_Signals.cpp
  EPIC_Solve.cpp
  EPIC_Table.cpp
  EPIC_Text.cpp
  EPIC_Xml.cpp
  EPIC_Yaml.cpp
  main.cpp)
set_target_properties(epic_command PROPERTIES OUTPUT_NAME epic RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set_source_files_properties(EPIC_Json.cpp main.cpp PROPERTIES COMPILE_DEFINITIONS
                                                              EPIC_COMMAND_VERSION="${PROJECT_VERSION}")
# yaml-cpp's target gained its namespace in 0.8.
target_link_libraries(epic_command PRIVATE epic_driver epic_gallery epic_io nlohmann_json::nlohmann_json pugixml::pugixml
                                           $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)

install(TARGETS epic_command RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR})
install(FILES epic.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
