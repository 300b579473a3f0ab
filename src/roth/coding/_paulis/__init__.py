"""Pauli operators: as rows of an X part and a Z part, and as signed strings."""
