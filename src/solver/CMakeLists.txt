set(algorithm
    subspace/EPIC_Basis.cpp
    iteration/EPIC_KrylovBasis.cpp
    subspace/EPIC_Operators.cpp
    subspace/EPIC_RayleighRitz.cpp
    subspace/EPIC_Residuals.cpp
    subspace/EPIC_SearchSpace.cpp
    iteration/EPIC_NesterovSequence.cpp
    iteration/EPIC_PaperMethod.cpp)
set(control
    verify/EPIC_Certificate.cpp
    verify/EPIC_Completion.cpp
    EPIC_Engine.cpp
    verify/EPIC_Guard.cpp
    iteration/EPIC_Iteration.cpp
    iteration/EPIC_Lanczos.cpp
    EPIC_Solve.cpp
    iteration/EPIC_StallWatch.cpp
    iteration/EPIC_Start.cpp
    verify/EPIC_StoppingTest.cpp
    spectrum/EPIC_TransformedEngine.cpp
    iteration/EPIC_Window.cpp)
set(settings EPIC_KrylovSchurSettings.cpp EPIC_ParameterDefinitions.cpp EPIC_Printing.cpp EPIC_Reports.cpp
             EPIC_Settings.cpp spectrum/EPIC_Slices.cpp)
epic_add_layer(
  solver
  USES precond kernels support
  SOURCES ${algorithm} ${control} ${settings})

# Each group is compiled as one file, since Teuchos' headers take longer than most of these files do.
set_target_properties(epic_solver PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(group algorithm control settings)
  set_source_files_properties(${${group}} PROPERTIES UNITY_GROUP solver_${group})
endforeach()
