epic_add_layer(
  binding
  USES solver precond direct kernels support
  SOURCES EPIC_TpetraBinding.cpp)
