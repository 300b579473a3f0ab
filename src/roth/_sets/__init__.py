"""Sets of matrices. The rows are a module, on which each matrix acts from the right."""
