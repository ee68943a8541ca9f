"""The form `field`: unstructured solids, shells, graphs and Hamiltonians."""
