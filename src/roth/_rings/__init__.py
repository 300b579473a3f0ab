"""Ring and Matrix, and one file for each domain."""
