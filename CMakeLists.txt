if(COMMAND tribits_package AND PACKAGE_NAME STREQUAL "EPIC")
  include(cmake/EPICTribits.cmake)
  return()
endif()

cmake_minimum_required(VERSION 3.23)

# -O3 makes Trilinos' templates much slower to compile. The kernels ask for vectorisation themselves.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release, RelWithDebInfo or MinSizeRel")
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "Compiler flags of a release build")
endif()

project(
  EPIC
  VERSION 0.1.0
  DESCRIPTION "Preconditioned eigensolver for Trilinos, a drop-in for Anasazi's LOBPCG"
  LANGUAGES CXX)

option(EPIC_BUILD_COMMAND "Build the epic command" ${PROJECT_IS_TOP_LEVEL})
option(EPIC_BUILD_PYTHON "Build the extension module of the Python package" OFF)
option(EPIC_BUILD_TESTS "Build the tests and the examples" OFF)
option(EPIC_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(EPIC_WARNINGS_AS_ERRORS "Stop at a compiler warning in EPIC's own code" OFF)

if(SKBUILD)
  include(packages/python/Prerequisites.cmake)
endif()

include(GNUInstallDirs)
include(cmake/EPICCompilerOptions.cmake)
include(cmake/EPICTrilinos.cmake)
include(cmake/EPICOldHeaders.cmake)
include(cmake/EPICDirectOptions.cmake)

# Adds those of the directories that have a CMakeLists.txt.
function(epic_add_subdirectories)
  foreach(directory IN LISTS ARGN)
    file(GLOB present CONFIGURE_DEPENDS ${directory}/CMakeLists.txt)
    if(present)
      add_subdirectory(${directory})
    endif()
  endforeach()
endfunction()

if(EPIC_BUILD_TESTS)
  enable_testing()
  include(cmake/EPICTesting.cmake)
endif()

add_subdirectory(src)
if(EPIC_BUILD_COMMAND OR EPIC_BUILD_PYTHON OR EPIC_BUILD_TESTS)
  add_subdirectory(packages)
endif()
if(EPIC_INSTALL)
  include(cmake/EPICInstall.cmake)
endif()
if(EPIC_BUILD_TESTS)
  add_subdirectory(test)
  epic_add_subdirectories(example)
endif()
