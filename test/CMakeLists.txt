epic_add_subdirectories(main support kernels direct precond solver mpi contract hard_cases property io gallery cli bench package)
