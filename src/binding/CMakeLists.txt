target_sources(epic PRIVATE
  EPIC_TpetraBinding.cpp
)
