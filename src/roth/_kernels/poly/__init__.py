"""Polynomials, and maps that are nearly shifts."""
