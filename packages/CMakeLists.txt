epic_add_subdirectories(driver io gallery cli bench)
if(EPIC_BUILD_PYTHON)
  add_subdirectory(python)
endif()
