epic_add_layer(
  direct
  USES support
  SOURCES EPIC_BackEnd.cpp
          ordering/EPIC_Dissection.cpp
          symbolic/EPIC_EliminationTree.cpp
          EPIC_FactorCheck.cpp
          numeric/EPIC_FactorForest.cpp
          numeric/EPIC_FactorPart.cpp
          EPIC_Factorization.cpp
          numeric/EPIC_Front.cpp
          EPIC_InterruptCheck.cpp
          EPIC_Memory.cpp
          numeric/EPIC_Multifrontal.cpp
          EPIC_Mumps.cpp
          ordering/EPIC_NodeGraph.cpp
          ordering/EPIC_Ordering.cpp
          numeric/EPIC_PanelKernels.cpp
          EPIC_Ranks.cpp
          EPIC_RealFactorization.cpp
          symbolic/EPIC_RowRoutes.cpp
          EPIC_ScaledRows.cpp
          ordering/EPIC_Separator.cpp
          symbolic/EPIC_Supernodes.cpp
          numeric/EPIC_Sweeps.cpp
          symbolic/EPIC_TreeSplit.cpp
          ordering/EPIC_WeightedGraph.cpp)

# nvcc would take away their vector instructions.
if(CMAKE_CXX_COMPILER MATCHES "nvcc_wrapper$")
  set_source_files_properties(numeric/EPIC_PanelKernels.cpp numeric/EPIC_Sweeps.cpp PROPERTIES COMPILE_OPTIONS --host-only)
endif()

if(EPIC_WITH_MUMPS)
  target_compile_definitions(epic_direct PRIVATE EPIC_HAVE_MUMPS)
  target_link_libraries(epic_direct PRIVATE EPIC::MUMPS)
  target_link_libraries(epic PRIVATE EPIC::MUMPS)
endif()
