"""Sparse matrices: their storage, their pivots, and their chains."""
