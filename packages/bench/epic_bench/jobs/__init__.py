"""Whole jobs from Python, beside SciPy: sequences, an operator, singular values and a complex lattice."""
