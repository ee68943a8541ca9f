epic_add_layer(
  direct
  USES support
  SOURCES EPIC_BackEnd.cpp
          EPIC_Dissection.cpp
          EPIC_EliminationTree.cpp
          EPIC_FactorCheck.cpp
          EPIC_FactorForest.cpp
          EPIC_FactorPart.cpp
          EPIC_Factorization.cpp
          EPIC_Front.cpp
          EPIC_Lookout.cpp
          EPIC_Memory.cpp
          EPIC_Multifrontal.cpp
          EPIC_Mumps.cpp
          EPIC_NodeGraph.cpp
          EPIC_Ordering.cpp
          EPIC_PanelKernels.cpp
          EPIC_Ranks.cpp
          EPIC_RealFactorization.cpp
          EPIC_RowRoutes.cpp
          EPIC_ScaledRows.cpp
          EPIC_Separator.cpp
          EPIC_Supernodes.cpp
          EPIC_Sweeps.cpp
          EPIC_TreeSplit.cpp
          EPIC_WeightedGraph.cpp)

# nvcc would take away their vector instructions.
if(CMAKE_CXX_COMPILER MATCHES "nvcc_wrapper$")
  set_source_files_properties(EPIC_PanelKernels.cpp EPIC_Sweeps.cpp PROPERTIES COMPILE_OPTIONS --host-only)
endif()

if(EPIC_WITH_MUMPS)
  target_compile_definitions(epic_direct PRIVATE EPIC_HAVE_MUMPS)
  target_link_libraries(epic_direct PRIVATE EPIC::MUMPS)
  target_link_libraries(epic PRIVATE EPIC::MUMPS)
endif()
