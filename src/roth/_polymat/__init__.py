"""Matrices of polynomials over a field: their rings, storage and algorithms."""
