# The benchmark's judge and its report. These tests need no peer, and time nothing.
find_program(EPIC_PYTHON python3 HINTS /usr/bin REQUIRED DOC "Python 3 with SciPy")
add_test(NAME bench COMMAND ${EPIC_PYTHON} -B -m unittest test_bench test_bundle test_field test_spectrum
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(bench PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_SOURCE_DIR}/packages/bench)
