target_sources(epic PRIVATE
  EPIC_Dense.cpp
  EPIC_ParameterTable.cpp
)
