"""Matrices of polynomials: their storage, products, row reduction and approximants."""
