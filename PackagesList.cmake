# For TriBITS: this repository is one package. See docs/install.md.
tribits_repository_define_packages(EPIC . ST)
