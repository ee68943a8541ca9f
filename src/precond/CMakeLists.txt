epic_add_layer(
  precond
  USES direct kernels support
  SOURCES choice/EPIC_BallGrowth.cpp
          choice/EPIC_Choice.cpp
          choice/EPIC_ConvergenceMeter.cpp
          choice/EPIC_CostModel.cpp
          EPIC_Controller.cpp
          multigrid/EPIC_MultigridPlan.cpp
          matrix/EPIC_Partition.cpp
          EPIC_PreconditionerSettings.cpp
          choice/EPIC_Reasons.cpp
          choice/EPIC_Shift.cpp
          choice/EPIC_MovingShift.cpp
          choice/EPIC_Survey.cpp
  ON_EACH_NODE matrix/EPIC_Assembly.cpp
               EPIC_AutomaticPreconditioner.cpp
               multigrid/EPIC_CoarsestSolve.cpp
               multigrid/EPIC_CornerLevel.cpp
               multigrid/EPIC_LearntModes.cpp
               matrix/EPIC_MatrixProduct.cpp
               multigrid/EPIC_MueLu.cpp
               multigrid/EPIC_PlannedCycle.cpp
               factor/EPIC_Projector.cpp
               matrix/EPIC_RowPlacement.cpp
               EPIC_Solvers.cpp
               multigrid/EPIC_WholeNodes.cpp)

if(EPIC_WITH_PTSCOTCH)
  set_source_files_properties(matrix/EPIC_Partition.cpp PROPERTIES COMPILE_DEFINITIONS EPIC_HAVE_PTSCOTCH)
  target_link_libraries(epic_precond PRIVATE EPIC::PTSCOTCH)
  target_link_libraries(epic PRIVATE EPIC::PTSCOTCH)
endif()
