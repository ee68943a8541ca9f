epic_add_layer(
  precond
  USES direct kernels support
  SOURCES EPIC_BallGrowth.cpp
          EPIC_Choice.cpp
          EPIC_ConvergenceMeter.cpp
          EPIC_CostModel.cpp
          EPIC_Ladder.cpp
          EPIC_MultigridPlan.cpp
          EPIC_PreconditionerSettings.cpp
          EPIC_Reasons.cpp
          EPIC_Shift.cpp
          EPIC_Slide.cpp
          EPIC_Survey.cpp
  ON_EACH_NODE EPIC_Assembly.cpp
               EPIC_AutomaticPreconditioner.cpp
               EPIC_CoarsestSolve.cpp
               EPIC_CornerLevel.cpp
               EPIC_LearntModes.cpp
               EPIC_MatrixProduct.cpp
               EPIC_MueLu.cpp
               EPIC_PlannedCycle.cpp
               EPIC_Projector.cpp
               EPIC_Solvers.cpp
               EPIC_WholeNodes.cpp)
