# The options EPIC_WITH_MUMPS and EPIC_WITH_PTSCOTCH, each on by default where its library is found and usable.
include(${CMAKE_CURRENT_LIST_DIR}/EPICDirectLibraries.cmake)

# Sets <result> if a program with this source links with the libraries, and would load no more than one MPI.
# The system's MUMPS links without complaint beside a Trilinos that has another MPI, and then crashes.
function(epic_check_program result source)
  set(program ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${result})
  file(WRITE ${program}.cpp "${source}\n")
  try_compile(EPIC_PROGRAM_LINKS ${program}.dir ${program}.cpp LINK_LIBRARIES ${ARGN} COPY_FILE ${program})
  if(EPIC_PROGRAM_LINKS)
    execute_process(COMMAND ldd ${program} OUTPUT_VARIABLE loaded ERROR_QUIET)
    string(REGEX MATCHALL "libmpi(ch)?\\.so[.0-9]* =>" mpi_libraries "${loaded}")
    list(LENGTH mpi_libraries count)
    if(count LESS 2)
      set(${result} ON CACHE INTERNAL "")
    endif()
  endif()
endfunction()

# Adds the option EPIC_WITH_<name>, after EPIC_<name>_USABLE has been checked.
function(epic_library_option name title purpose least_version debian_packages)
  set(is_usable OFF)
  if(EPIC_${name}_USABLE AND TARGET EPIC::${name})
    set(is_usable ON)
  endif()
  option(EPIC_WITH_${name} "Use ${title} ${purpose}" ${is_usable})
  if(EPIC_WITH_${name} AND NOT is_usable)
    message(FATAL_ERROR "EPIC_WITH_${name} is on, but no usable ${title} was found. It needs version ${least_version} "
                        "or later, on the MPI of Trilinos (Debian: ${debian_packages}). Set ${name}_ROOT or "
                        "EPIC_${name}_LIBRARIES, or configure with -DEPIC_WITH_${name}=OFF.")
  endif()
  message(STATUS "EPIC_WITH_${name}: ${EPIC_WITH_${name}}")
endfunction()

# The program is never run. nloc_rhs came with distributed right-hand sides.
if(TARGET EPIC::MUMPS AND NOT EPIC_MUMPS_USABLE)
  set(mpi_call "int finish() { return 0; }")
  if(EPIC_TRILINOS_MPI OR TPL_ENABLE_MPI)
    set(mpi_call "#include <mpi.h>\nint finish() { return MPI_Finalize(); }")
  endif()
  epic_check_program(
    EPIC_MUMPS_USABLE
    "${mpi_call}
     #include <dmumps_c.h>
     #include <smumps_c.h>
     int main() { DMUMPS_STRUC_C d{}; SMUMPS_STRUC_C s{}; d.nloc_rhs = finish(), dmumps_c(&d), smumps_c(&s); }"
    EPIC::MUMPS ${EPIC_TRILINOS_MPI})
endif()
epic_library_option(MUMPS MUMPS "for indefinite matrices and counts of eigenvalues" 5.3
                    "libmumps-dev, or libmumps-seq-dev")

# Contexts came with version 7.
if(TARGET EPIC::PTSCOTCH AND NOT EPIC_PTSCOTCH_USABLE)
  epic_check_program(
    EPIC_PTSCOTCH_USABLE
    "#include <mpi.h>
     #include <stdio.h>
     #include <ptscotch.h>
     int main() { return SCOTCH_contextBindDgraph(nullptr, nullptr, nullptr) + MPI_Finalize(); }"
    EPIC::PTSCOTCH ${EPIC_TRILINOS_MPI})
endif()
epic_library_option(PTSCOTCH PT-Scotch "to partition rows that are scattered over the ranks" 7 libptscotch-dev)
