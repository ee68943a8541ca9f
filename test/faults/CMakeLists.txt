add_executable(faulty_rank FaultyRank.cpp)
target_link_libraries(faulty_rank PRIVATE epic epic_io GTest::gtest)
target_compile_options(faulty_rank PRIVATE -O0)
set_target_properties(faulty_rank PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/bin)

find_program(EPIC_PYTHON python3 HINTS /usr/bin REQUIRED)
add_test(NAME faults COMMAND ${EPIC_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_faults.py ${MPIEXEC_EXECUTABLE}
                             ${MPIEXEC_NUMPROC_FLAG} 3 ${MPIEXEC_PREFLAGS} $<TARGET_FILE:faulty_rank>)
set_tests_properties(faults PROPERTIES ENVIRONMENT "${EPIC_TEST_ENVIRONMENT}" PROCESSORS 3)
