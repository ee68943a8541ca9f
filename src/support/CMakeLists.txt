# The kernels' tests need it without the rest.
epic_add_objects(epic_threads EPIC_Threads.cpp)

epic_add_layer(support SOURCES EPIC_ControlGroups.cpp EPIC_Dense.cpp EPIC_FailureWatch.cpp EPIC_ParameterTable.cpp
                               EPIC_Phase.cpp EPIC_StrictMaths.cpp)
