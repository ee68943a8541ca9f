# For TriBITS: the library needs nothing beyond Trilinos.
tribits_repository_define_tpls()
