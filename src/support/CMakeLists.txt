epic_add_layer(support SOURCES EPIC_Dense.cpp EPIC_FailureWatch.cpp EPIC_ParameterTable.cpp EPIC_Phase.cpp
                               EPIC_StrictMaths.cpp)
