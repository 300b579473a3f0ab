"""Permutations of the positions of a code: their orbits, and how to find some."""
