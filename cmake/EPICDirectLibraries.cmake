# Defines EPIC::MUMPS and EPIC::PTSCOTCH if those are found, as not every build of them has a CMake package.
# It serves both this build and the installed package. MUMPS_ROOT and PTSCOTCH_ROOT say where to look first.

# epic_find_library(<name> <header> <library>...)
#
# The cache entry EPIC_<name>_LIBRARIES replaces the search, as a static library needs with all that it calls.
function(epic_find_library name header)
  if(TARGET EPIC::${name})
    return()
  endif()
  set(hints ${${name}_ROOT} $ENV{${name}_ROOT} ${EPIC_${name}_HINTS})
  set(libraries ${EPIC_${name}_LIBRARIES})
  if(NOT libraries)
    foreach(library IN LISTS ARGN)
      find_library(EPIC_${library}_LIBRARY ${library} HINTS ${hints} PATH_SUFFIXES lib lib64)
      if(NOT EPIC_${library}_LIBRARY)
        return()
      endif()
      list(APPEND libraries ${EPIC_${library}_LIBRARY})
    endforeach()
  endif()
  find_path(EPIC_${name}_INCLUDE_DIR ${header} HINTS ${hints} PATH_SUFFIXES include MUMPS scotch)
  if(EPIC_${name}_INCLUDE_DIR)
    add_library(EPIC::${name} INTERFACE IMPORTED)
    target_include_directories(EPIC::${name} INTERFACE ${EPIC_${name}_INCLUDE_DIR})
    target_link_libraries(EPIC::${name} INTERFACE ${libraries})
  endif()
endfunction()

# Inside Trilinos the compiler brings MPI. Debian gives a suffix to the MUMPS that needs none.
if(EPIC_TRILINOS_MPI OR TPL_ENABLE_MPI)
  epic_find_library(MUMPS dmumps_c.h smumps dmumps mumps_common)
  epic_find_library(PTSCOTCH ptscotch.h ptscotch scotch ptscotcherr)
else()
  epic_find_library(MUMPS dmumps_c.h smumps_seq dmumps_seq mumps_common_seq)
endif()
