target_sources(epic PRIVATE
  EPIC_Basis.cpp
  EPIC_Engine.cpp
  EPIC_Guard.cpp
  EPIC_Iteration.cpp
  EPIC_NesterovSequence.cpp
  EPIC_Operators.cpp
  EPIC_PaperMethod.cpp
  EPIC_ParameterDefinitions.cpp
  EPIC_Printing.cpp
  EPIC_RayleighRitz.cpp
  EPIC_Residuals.cpp
  EPIC_SearchSpace.cpp
  EPIC_Settings.cpp
  EPIC_Solve.cpp
  EPIC_Start.cpp
  EPIC_StoppingTest.cpp
)
