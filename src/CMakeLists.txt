# The headers alone, for code that calls nothing in the library and need not wait for it to be compiled.
add_library(epic_headers INTERFACE)
target_include_directories(epic_headers INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>
                                                  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/epic>)
target_link_libraries(epic_headers INTERFACE EPIC::trilinos)
set_target_properties(epic_headers PROPERTIES EXPORT_NAME headers)

add_library(epic)
add_library(EPIC::epic ALIAS epic)
target_link_libraries(epic PUBLIC epic_headers)
set_target_properties(epic PROPERTIES POSITION_INDEPENDENT_CODE ON VERSION ${PROJECT_VERSION}
                                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

include(../cmake/EPICLayers.cmake)
epic_add_subdirectories(support kernels direct precond solver binding)

set(EPIC_KERNEL_FLAGS "" CACHE STRING "Further compiler flags for the Kokkos kernels, such as -O2 in a debug build")
target_compile_options(epic_kokkos_kernels PRIVATE ${EPIC_KERNEL_FLAGS})
