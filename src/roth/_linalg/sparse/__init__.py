"""Elimination in sparse matrices."""
