# The first python3 on the path may be a private one, without the system's SciPy.
find_program(EPIC_PYTHON python3 HINTS /usr/bin REQUIRED DOC "Python 3 with SciPy, for the tests of the command")

list(JOIN MPIEXEC_PREFLAGS " " launcher_flags)
set(environment ${EPIC_TEST_ENVIRONMENT} EPIC_COMMAND=$<TARGET_FILE:epic_command>
                EPIC_CAN_COUNT=$<BOOL:${EPIC_WITH_MUMPS}>
                "EPIC_LAUNCHER=${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} {ranks} ${launcher_flags}")

foreach(topic IN ITEMS usage parameters problems complex outputs interruption slips singular structures cores verdict wanted)
  add_test(NAME command.${topic} COMMAND ${EPIC_PYTHON} -B -m unittest test_${topic}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(command.${topic} PROPERTIES ENVIRONMENT "${environment}")
endforeach()
