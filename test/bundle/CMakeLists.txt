# The tests that depend on the node, as one program, so that an archive holds the static Trilinos once.
set_directory_properties(PROPERTIES EXCLUDE_FROM_ALL ON)

file(GLOB of_kernels CONFIGURE_DEPENDS ../kernels/*.cpp)
set(of_preconditioners ../precond/OperatorTest.cpp ../precond/SolveTest.cpp)
add_executable(bundled_tests ${of_kernels} ${of_preconditioners} ../precond/SolidTest.cpp)
target_link_libraries(bundled_tests PRIVATE contract_suite hard_cases_suite epic_test_checks epic_test_trilinos_drivers
                                            epic_gallery epic_test_main)
target_compile_options(bundled_tests PRIVATE -O0)
set_target_properties(bundled_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(${of_kernels} PROPERTIES UNITY_GROUP kernels)
set_source_files_properties(${of_preconditioners} PROPERTIES UNITY_GROUP preconditioners)
