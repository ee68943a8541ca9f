# Read by Trilinos' own project(). Trilinos has a file for each class that it instantiates, and most of a
# file's time goes on headers and templates that its neighbours share. So compile them in batches.
include_guard(GLOBAL)

# Further arguments are include guards to undefine before each file, beside MueLu's.
function(epic_batch_sources target pattern)
  get_target_property(sources ${target} SOURCES)
  get_target_property(directory ${target} SOURCE_DIR)
  foreach(source IN LISTS sources)
    get_filename_component(source ${source} ABSOLUTE BASE_DIR ${directory})
    if(EXISTS ${source} AND NOT source MATCHES "${pattern}")
      set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endif()
  endforeach()
  # MueLu and Xpetra instantiate by including a header, whose guard would skip all classes but the first.
  set(guards MUELU_ETI_3ARGUMENT_HPP MUELU_ETI_4ARGUMENT_HPP MUELU_ETI_5ARGUMENT_HPP ${ARGN})
  list(TRANSFORM guards PREPEND "#undef ")
  list(JOIN guards "\n" unguard)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 24
                                             UNITY_BUILD_CODE_BEFORE_INCLUDE "${unguard}")
endfunction()

function(epic_optimize_generated target pattern)
  get_target_property(generated ${target} BINARY_DIR)
  file(GLOB sources ${generated}/${pattern})
  set_source_files_properties(${sources} TARGET_DIRECTORY ${target} PROPERTIES COMPILE_OPTIONS ${EPIC_STEP_FLAGS})
endfunction()

function(epic_batch_instantiations)
  if(EPIC_STEP_FLAGS)
    epic_optimize_generated(tpetra Tpetra_MultiVector_*DOUBLE*.cpp)
    epic_optimize_generated(ifpack2 Ifpack2_Details_ChebyshevKernel*.cpp)
  endif()
  epic_batch_sources(kokkoskernels "generated_specializations_cpp")
  epic_batch_sources(tpetra "^${CMAKE_BINARY_DIR}/")
  # CrsMatrix's files declare specialisations of exportAndFillCompleteCrsMatrix that they never define. In their
  # batch the transposer would call those, and not instantiate the template.
  get_target_property(generated tpetra BINARY_DIR)
  file(GLOB transposers ${generated}/Tpetra_RowMatrixTransposer_*.cpp)
  set_source_files_properties(${transposers} TARGET_DIRECTORY tpetra PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  epic_batch_sources(ifpack2 "^${CMAKE_BINARY_DIR}/")
  epic_batch_sources(xpetra "ExplicitInstantiation" XPETRA_ETI_3ARGUMENT_HPP XPETRA_ETI_4ARGUMENT_HPP
                     XPETRA_ETI_4ARG_MV_HPP)
  epic_batch_sources(muelu "ExplicitInstantiation")
  epic_batch_sources(belostpetra "solvers/")
  epic_batch_sources(amesos2 "\\.cpp$")
endfunction()

cmake_language(DEFER CALL epic_batch_instantiations)
