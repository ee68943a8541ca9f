epic_add_subdirectories(main support kernels direct precond solver mpi device faults contract hard_cases property io gallery
                        cli bench package)
