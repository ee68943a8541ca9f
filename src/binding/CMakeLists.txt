epic_add_layer(
  binding
  USES solver precond direct kernels support
  SOURCES EPIC_TpetraBinding.cpp
  ON_EACH_NODE EPIC_NodeBinding.cpp)
epic_announce_further_nodes(EPIC_TpetraBinding.cpp)
