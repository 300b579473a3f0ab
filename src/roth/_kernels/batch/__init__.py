"""Loops over stacks of small matrices."""
