epic_add_layer(
  direct
  USES support
  SOURCES EPIC_Cholesky.cpp EPIC_Elimination.cpp)
