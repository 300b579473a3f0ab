"""Finite groups, and sums of their elements."""
