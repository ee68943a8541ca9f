epic_add_subdirectories(io gallery cli bench)
