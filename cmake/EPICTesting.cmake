# epic_add_test(), and the environment that every test runs in.
find_package(GTest REQUIRED)
if(EPIC_TRILINOS_MPI OR TPL_ENABLE_MPI)
  find_package(MPI REQUIRED COMPONENTS CXX)
  set(EPIC_TESTS_HAVE_MPI ON)
endif()

if(DEFINED ENV{EPIC_DATA_DIR})
  set(EPIC_DATA_DIR $ENV{EPIC_DATA_DIR})
elseif(NOT DEFINED EPIC_DATA_DIR)
  get_filename_component(EPIC_DATA_DIR ${PROJECT_SOURCE_DIR}/../shared ABSOLUTE)
endif()

set(EPIC_TEST_ENVIRONMENT
    EPIC_DATA_DIR=${EPIC_DATA_DIR}
    OPENBLAS_NUM_THREADS=1
    OMP_PROC_BIND=false
    # Open MPI in a container, with more ranks than cores. Version 5 reads the PRTE names.
    OMPI_ALLOW_RUN_AS_ROOT=1
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_hwloc_base_binding_policy=none
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    PRTE_MCA_hwloc_default_binding_policy=none
    # Shared memory only. Probing for networks takes longer than most tests.
    UCX_TLS=self,posix
    OMPI_MCA_pml=ob1
    OMPI_MCA_btl=self,vader
    OMPI_MCA_btl_vader_single_copy_mechanism=none)

# epic_add_test_run(<name> <ranks> <target> [<argument>...])
#
# Runs the program as the test <name>.np<ranks>. Without MPI, only the test on one rank exists.
function(epic_add_test_run name ranks target)
  if(EPIC_TESTS_HAVE_MPI)
    add_test(NAME ${name}.np${ranks} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS}
                                             $<TARGET_FILE:${target}> ${MPIEXEC_POSTFLAGS} ${ARGN})
  elseif(ranks EQUAL 1)
    add_test(NAME ${name}.np1 COMMAND ${target} ${ARGN})
  else()
    return()
  endif()
  set_tests_properties(${name}.np${ranks} PROPERTIES ENVIRONMENT "${EPIC_TEST_ENVIRONMENT}" PROCESSORS ${ranks}
                                                     SKIP_RETURN_CODE 77)
endfunction()

# epic_add_test(<name> SOURCES <file>... [LIBRARIES <target>...] [RANKS <count>...] [UNITY] [UNOPTIMIZED])
#
# Builds the GoogleTest program <name> and runs it as the test <name>.np<count> on each number of ranks.
# UNITY compiles the sources as one file, so that Trilinos' templates are instantiated once.
# UNOPTIMIZED is for sources that would take longer to optimise than to run.
function(epic_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "UNITY;UNOPTIMIZED" "" "SOURCES;LIBRARIES;RANKS")
  if(NOT arg_RANKS)
    set(arg_RANKS 1)
  endif()

  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} epic_test_main)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/bin
                                           UNITY_BUILD ${arg_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  if(arg_UNOPTIMIZED)
    target_compile_options(${name} PRIVATE -O0)
  endif()

  foreach(ranks IN LISTS arg_RANKS)
    epic_add_test_run(${name} ${ranks} ${name})
  endforeach()
endfunction()
