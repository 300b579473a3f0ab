"""Krylov chains and canonical forms."""
