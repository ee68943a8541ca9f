# An older Kokkos Kernels names a member that does not exist, in a function that nothing calls. From version 19 on,
# Clang and the compilers made from it notice, unless they parse a template only when it is used.
include(CheckCXXSourceCompiles)

function(epic_tolerate_old_headers)
  set(CMAKE_REQUIRED_LIBRARIES EPIC::trilinos)
  set(program "#include <KokkosSparse_spadd_handle.hpp>\nint main() {}")
  check_cxx_source_compiles("${program}" EPIC_HEADERS_PARSE)
  if(NOT EPIC_HEADERS_PARSE)
    add_compile_options(-fdelayed-template-parsing)
  endif()
endfunction()

if(CMAKE_CXX_COMPILER_ID MATCHES "Clang|IntelLLVM" AND Trilinos_VERSION)
  epic_tolerate_old_headers()
endif()
