set(algorithm
    EPIC_Basis.cpp
    EPIC_KrylovBasis.cpp
    EPIC_Operators.cpp
    EPIC_RayleighRitz.cpp
    EPIC_Residuals.cpp
    EPIC_SearchSpace.cpp
    EPIC_NesterovSequence.cpp
    EPIC_PaperMethod.cpp)
set(control
    EPIC_Certificate.cpp
    EPIC_Completion.cpp
    EPIC_Engine.cpp
    EPIC_Guard.cpp
    EPIC_Iteration.cpp
    EPIC_Lanczos.cpp
    EPIC_Solve.cpp
    EPIC_StallWatch.cpp
    EPIC_Start.cpp
    EPIC_StoppingTest.cpp
    EPIC_Window.cpp)
set(settings EPIC_KrylovSchurSettings.cpp EPIC_ParameterDefinitions.cpp EPIC_Printing.cpp EPIC_Reports.cpp
             EPIC_Settings.cpp EPIC_Slices.cpp)
epic_add_layer(
  solver
  USES precond kernels support
  SOURCES ${algorithm} ${control} ${settings})

# Each group is compiled as one file, since Teuchos' headers take longer than most of these files do.
set_target_properties(epic_solver PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(group algorithm control settings)
  set_source_files_properties(${${group}} PROPERTIES UNITY_GROUP solver_${group})
endforeach()
