"""One reader to a file."""
