"""The cyclic decomposition."""
