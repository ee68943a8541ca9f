# How EPIC's own code is compiled and linked. None of this reaches a program that uses the library.
include(CheckLinkerFlag)

if(NOT DEFINED CMAKE_CXX_EXTENSIONS)
  set(CMAKE_CXX_EXTENSIONS OFF) # Kokkos refuses them.
endif()
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_OPTIMIZE_DEPENDENCIES ON) # A static library need not wait for those that it links.

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang|IntelLLVM")
  add_compile_options(-Wall -Wextra -fopenmp-simd -fno-semantic-interposition)
  add_compile_options($<$<STREQUAL:$<CONFIG>,>:-O2>) # Inside a project that sets no build type.
  if(EPIC_WARNINGS_AS_ERRORS)
    add_compile_options(-Werror)
  endif()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/EPICStrictMaths.cmake)
add_compile_options(${EPIC_STRICT_MATHS})

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

  # The installed command finds a site's Trilinos, and a shared libepic wherever the prefix is moved.
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
  if(BUILD_SHARED_LIBS)
    list(APPEND CMAKE_INSTALL_RPATH $ORIGIN/../${CMAKE_INSTALL_LIBDIR})
  endif()

  find_program(EPIC_CCACHE ccache)
  if(EPIC_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${EPIC_CCACHE})
  endif()

  # Trilinos is about a hundred libraries: link them quickly, and load only those that are used.
  check_linker_flag(CXX -fuse-ld=lld EPIC_USE_LLD)
  if(EPIC_USE_LLD)
    add_link_options(-fuse-ld=lld)
  endif()
  check_linker_flag(CXX LINKER:--as-needed EPIC_LINK_AS_NEEDED)
  if(EPIC_LINK_AS_NEEDED)
    add_link_options(LINKER:--as-needed)
  endif()
endif()
