# Each way of getting EPIC, tried on a project outside the checkout.
if(NOT (EPIC_INSTALL AND PROJECT_IS_TOP_LEVEL))
  return()
endif()

set(ways installed fetched)
if(Trilinos_DIR MATCHES "^/usr/lib/" AND EXISTS /etc/debian_version)
  list(APPEND ways deb)
endif()
set(environment ${EPIC_TEST_ENVIRONMENT} CXX=${CMAKE_CXX_COMPILER} Trilinos_DIR=${Trilinos_DIR}
                CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER}
                EPIC_WARNINGS_AS_ERRORS=${EPIC_WARNINGS_AS_ERRORS})
foreach(way IN LISTS ways)
  add_test(NAME package.${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check ${way} ${PROJECT_BINARY_DIR})
  set_tests_properties(package.${way} PROPERTIES LABELS package ENVIRONMENT "${environment}" RESOURCE_LOCK install)
endforeach()

add_test(NAME package.strict_maths COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check strict_maths ${PROJECT_BINARY_DIR})
set_tests_properties(package.strict_maths PROPERTIES LABELS package ENVIRONMENT "${environment}")
