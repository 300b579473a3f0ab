"""Matrices of polynomials: their storage, products, row reduction and approximants."""

from .. import load_joined

load_joined(__name__)
