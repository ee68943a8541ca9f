# Sets EPIC_STRICT_MATHS to the flags that undo fast maths, which is the default of Intel's and NVIDIA's compilers
# and among many a site's flags. Stops if they do not.
if(CMAKE_CXX_COMPILER_ID MATCHES "^Intel")
  set(EPIC_STRICT_MATHS -fp-model=precise)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "NVHPC")
  set(EPIC_STRICT_MATHS -Kieee)
elseif(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  set(EPIC_STRICT_MATHS -fno-fast-math)
endif()

function(epic_require_strict_maths)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  set(CMAKE_TRY_COMPILE_CONFIGURATION ${CMAKE_BUILD_TYPE})
  try_compile(
    EPIC_MATHS_IS_STRICT ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/strict
    ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../src/support/EPIC_StrictMaths.cpp
    COMPILE_DEFINITIONS ${EPIC_STRICT_MATHS} OUTPUT_VARIABLE output)
  if(NOT EPIC_MATHS_IS_STRICT)
    message(FATAL_ERROR "${CMAKE_CXX_COMPILER_ID} keeps to fast maths with \"${CMAKE_CXX_FLAGS} ${EPIC_STRICT_MATHS}\". "
                        "EPIC needs strict arithmetic: take that flag out of CMAKE_CXX_FLAGS.\n${output}")
  endif()
endfunction()
epic_require_strict_maths()
