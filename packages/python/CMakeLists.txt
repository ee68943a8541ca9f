find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

python_add_library(epic_python MODULE WITH_SOABI EPIC_Module.cpp EPIC_Records.cpp)
target_link_libraries(epic_python PRIVATE epic_driver pybind11::headers)
set_target_properties(epic_python PROPERTIES OUTPUT_NAME _core CXX_VISIBILITY_PRESET hidden)

if(SKBUILD)
  install(TARGETS epic_python DESTINATION epic_trilinos COMPONENT wheel)
  install(TARGETS epic_command DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT wheel)
elseif(EPIC_PYTHON_INSTALL_DIR)
  install(DIRECTORY epic_trilinos DESTINATION ${EPIC_PYTHON_INSTALL_DIR} PATTERN __pycache__ EXCLUDE)
  install(TARGETS epic_python DESTINATION ${EPIC_PYTHON_INSTALL_DIR}/epic_trilinos)
endif()
