"""Ring and Dense, and one file for each domain."""
