"""Products, elimination and linear systems."""
