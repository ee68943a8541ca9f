# Each directory is also a project of its own. Here each is built and its output is checked.

# epic_add_example(<name> <expected output, as a regular expression> [<argument>...])
function(epic_add_example name expected)
  add_subdirectory(${name})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/bin)
  foreach(ranks 1 2)
    epic_add_test_run(example.${name} ${ranks} ${name} ${ARGN})
    if(TEST example.${name}.np${ranks})
      set_tests_properties(example.${name}.np${ranks} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}"
                                                                 FAIL_REGULAR_EXPRESSION "not converged|exited")
    endif()
  endforeach()
endfunction()

# The values are closed forms, but for the truss, whose are LAPACK's.
epic_add_example(lobpcg_swap "9.84989e-06\n3.93994e-05\n8.86484e-05\n0.000157596\n")
epic_add_example(krylov_schur_swap "9.84989e-06\n3.93994e-05\n8.86484e-05\n0.000157596\n")
epic_add_example(design_loop "omega 1.26459\n.*omega 1.44364\n")
epic_add_example(xml_driven "0.00758669\n0.0189523\n0.0189523\n" ${CMAKE_CURRENT_SOURCE_DIR}/xml_driven/parameters.xml)
epic_add_example(modal_analysis "7.57957 Hz\n18.7953 Hz\n24.2178 Hz\n32.8084 Hz\n48.0684 Hz\n")
epic_add_example(frequency_band "300 Hz\n400 Hz\n500 Hz\n599.999 Hz\n")
epic_add_example(buckling "factor 271.41\nLoad factor 1085.6\n")
epic_add_example(graph_partition "Cutting 25 edges splits off 750 of 1500")
epic_add_example(matrix_free "0.500\n1.500\n2.500\n")

# The solver's work is in the library. Only paper_tables, which times LOBPCG's templates, gains from optimisation.
foreach(name lobpcg_swap krylov_schur_swap design_loop xml_driven modal_analysis frequency_band buckling
             graph_partition matrix_free)
  target_compile_options(${name} PRIVATE -O0)
endforeach()

set(data ${EPIC_DATA_DIR}/matrices)
if(EXISTS ${data}/bcsstk09.mtx)
  epic_add_example(paper_tables "2.906863421e.07.*5.112512936e.04" ${data}/bcsstk09.mtx,${data}/bcsstm09.mtx
                   ${data}/bcsstk21.mtx,${data}/bcsstm21.mtx)
else()
  set(chain "%%MatrixMarket matrix coordinate real symmetric\n1000 1000 1999\n1 1 2\n")
  foreach(row RANGE 2 1000)
    math(EXPR before "${row} - 1")
    string(APPEND chain "${row} ${before} -1\n${row} ${row} 2\n")
  endforeach()
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/chain.mtx "${chain}")
  epic_add_example(paper_tables "9.84988667.e-06" ${CMAKE_CURRENT_BINARY_DIR}/chain.mtx)
endif()
