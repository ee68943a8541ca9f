# For TriBITS.
tribits_package_define_dependencies(LIB_REQUIRED_PACKAGES Teuchos Tpetra Xpetra TrilinosSS Anasazi Belos Ifpack2
                                    Amesos2 MueLu)
