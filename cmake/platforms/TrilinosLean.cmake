# Read by the project() of a static Trilinos. A static program takes only what it calls, so the rest need not be
# compiled, and nvcc is slow enough for that to matter.
include_guard(GLOBAL)
include(${CMAKE_CURRENT_LIST_DIR}/TrilinosUnity.cmake)

# Sets the properties on those sources of the target that match the pattern.
function(epic_mark_sources target pattern)
  get_target_property(sources ${target} SOURCES)
  get_target_property(directory ${target} SOURCE_DIR)
  get_target_property(generated ${target} BINARY_DIR)
  list(FILTER sources INCLUDE REGEX "${pattern}")
  foreach(source IN LISTS sources)
    get_filename_component(path ${source} ABSOLUTE BASE_DIR ${directory})
    if(NOT EXISTS ${path})
      get_filename_component(path ${source} ABSOLUTE BASE_DIR ${generated})
    endif()
    set_source_files_properties(${path} TARGET_DIRECTORY ${target} PROPERTIES ${ARGN})
  endforeach()
endfunction()

function(epic_leave_out target pattern)
  epic_mark_sources(${target} "${pattern}" HEADER_FILE_ONLY ON)
endfunction()

function(epic_compile_less)
  epic_leave_out(kokkoskernels "_(gesv|iamax|trmm|trsm|trtri|spmv_struct|spmv_mv_struct)_")
  epic_leave_out(tpetra "(Matrix|Offsets|Combine|Transposer)_(INT|LONG_LONG)_INT_LONG|Operator_(INT|LONG_LONG)_")
  epic_leave_out(tpetra "FEMultiVector|FixedHashTable_(HIP|SYCL|Threads)|Epetra|createMeshMap")
  epic_leave_out(tpetrainout "MatrixMarket_Tpetra|PackTriples|MatrixIO")
  epic_leave_out(belostpetra "solvers/|register")
  epic_leave_out(ifpack2 "BlockTriDi|Hypre")
  epic_leave_out(muelu "ShiftedLaplacian|AmesosSmoother|IfpackSmoother|Avatar")
  epic_leave_out(muelu-interface "AdaptiveSaML")
  epic_leave_out(muelu-adapters "Maxwell1|RefMaxwell")

  # The small files, whose time is all in Kokkos' headers.
  epic_mark_sources(tpetra "(^|/)Tpetra_[A-Za-z_]*[a-z]\\.cpp$" SKIP_UNITY_BUILD_INCLUSION OFF)
  epic_mark_sources(muelu "^(MueCentral|Utils|Graph)/.*\\.cpp$" SKIP_UNITY_BUILD_INCLUSION OFF)
  epic_batch_sources(muelu-interface "ExplicitInstantiation")

  # Most files of these read nothing of Kokkos.
  if(Kokkos_ENABLE_CUDA)
    set_target_properties(teuchoscore teuchosparser teuchosparameterlist teuchoscomm teuchosnumerics belos anasazi
                          PROPERTIES CXX_COMPILER_LAUNCHER ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/nvcc-if-needed)
  endif()
endfunction()

cmake_language(DEFER CALL epic_compile_less)
