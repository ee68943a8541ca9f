# The options EPIC_WITH_MUMPS and EPIC_WITH_METIS, each on by default where its library is found and links.
include(CheckCXXSourceCompiles)
include(${CMAKE_CURRENT_LIST_DIR}/EPICDirectLibraries.cmake)

# epic_optional_library(<name> <purpose> <Debian package> <program that calls it> [<target that it needs>...])
function(epic_optional_library name purpose package program)
  set(usable OFF)
  if(TARGET EPIC::${name} AND (NOT ARGN OR TARGET "${ARGN}"))
    set(CMAKE_REQUIRED_LIBRARIES EPIC::${name} ${ARGN})
    set(CMAKE_REQUIRED_QUIET ON)
    check_cxx_source_compiles("${program}" EPIC_${name}_LINKS)
    if(EPIC_${name}_LINKS)
      set(usable ON)
    else()
      unset(EPIC_${name}_LINKS CACHE) # Try again once the user has named the libraries.
    endif()
  endif()
  option(EPIC_WITH_${name} "Use ${name} ${purpose}" ${usable})
  if(EPIC_WITH_${name} AND NOT usable)
    message(FATAL_ERROR "EPIC_WITH_${name} is on, but no ${name} was found that links. Install ${package}, or set "
                        "${name}_ROOT or EPIC_${name}_LIBRARIES, or configure with -DEPIC_WITH_${name}=OFF.")
  endif()
  message(STATUS "EPIC_WITH_${name}: ${EPIC_WITH_${name}}")
endfunction()

epic_optional_library(
  MUMPS "to factor across ranks and to count eigenvalues" "libmumps-dev and a Trilinos with MPI"
  "#include <dmumps_c.h>\n#include <smumps_c.h>\nint main() { dmumps_c(nullptr), smumps_c(nullptr); }" MPI::MPI_CXX)
epic_optional_library(METIS "to order large factorisations" libmetis-dev
                      "#include <metis.h>\nint main() { idx_t options[METIS_NOPTIONS]; METIS_SetDefaultOptions(options); }")
