"""Algebraic numbers, and polynomials in them: number fields inside the complex numbers."""
