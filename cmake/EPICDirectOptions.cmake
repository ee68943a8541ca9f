# The options EPIC_WITH_MUMPS and EPIC_WITH_METIS, each on by default where its library is found and usable.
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

function(epic_library_option name purpose needs)
  if(EPIC_${name}_USABLE AND TARGET EPIC::${name})
    set(usable ON)
  else()
    set(usable OFF)
  endif()
  option(EPIC_WITH_${name} "Use ${name} ${purpose}" ${usable})
  if(EPIC_WITH_${name} AND NOT usable)
    message(FATAL_ERROR "EPIC_WITH_${name} is on, but no usable ${name} was found. It needs ${needs}. Set "
                        "${name}_ROOT or EPIC_${name}_LIBRARIES, or configure with -DEPIC_WITH_${name}=OFF.")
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
if(TARGET EPIC::METIS AND NOT EPIC_METIS_USABLE)
  epic_check_program(
    EPIC_METIS_USABLE
    "#include <metis.h>
     int main() { idx_t options[METIS_NOPTIONS]; METIS_SetDefaultOptions(options); }"
    EPIC::METIS)
endif()

epic_library_option(MUMPS "for indefinite matrices and counts of eigenvalues"
                    "version 5.3 or later, on the MPI of Trilinos (Debian: libmumps-dev, or libmumps-seq-dev)")
epic_library_option(METIS "to order large factorisations" "version 5 (Debian: libmetis-dev)")
