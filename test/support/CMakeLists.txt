add_library(epic_test_support STATIC Dense.cpp Reference.cpp Sparse.cpp)
target_include_directories(epic_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(epic_test_support PUBLIC epic_headers)

add_library(epic_test_checks STATIC Checks.cpp)
target_link_libraries(epic_test_checks PUBLIC epic_test_support GTest::gtest)

# Each of these two defines drivers(). A suite is compiled once and linked with each.
# As archives they would have to follow the checks, which call drivers(), on the link line.
add_library(epic_test_serial_drivers OBJECT SerialDrivers.cpp SerialLobpcgDrivers.cpp)
add_library(epic_test_trilinos_drivers OBJECT TpetraDrivers.cpp OptionalDrivers.cpp)
target_link_libraries(epic_test_serial_drivers PUBLIC epic_test_support epic)
target_link_libraries(epic_test_trilinos_drivers PUBLIC epic_test_support epic)

# Optimising Anasazi's and GoogleTest's templates takes far longer than running them on such small problems.
set_source_files_properties(SerialLobpcgDrivers.cpp TpetraDrivers.cpp OptionalDrivers.cpp PROPERTIES COMPILE_OPTIONS -O0)

# These stand for a user's program, which keeps the compiler's own arithmetic.
if(CMAKE_CXX_COMPILER_ID STREQUAL IntelLLVM)
  target_compile_options(epic_test_serial_drivers PRIVATE -fp-model=fast)
  target_compile_options(epic_test_trilinos_drivers PRIVATE -fp-model=fast)
endif()

# epic_add_driver_suite(<name> SOURCES <file>... RANKS <count>...)
#
# Adds <name>_serial, on the tests' own vector types, and <name>_trilinos, on each number of ranks.
function(epic_add_driver_suite name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;RANKS")
  add_library(${name}_suite OBJECT ${arg_SOURCES})
  target_link_libraries(${name}_suite PUBLIC epic_test_checks)
  target_compile_options(${name}_suite PRIVATE -O0)
  set_target_properties(${name}_suite PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  epic_add_test(${name}_serial LIBRARIES ${name}_suite epic_test_serial_drivers)
  epic_add_test(${name}_trilinos LIBRARIES ${name}_suite epic_test_trilinos_drivers RANKS ${arg_RANKS})
endfunction()
