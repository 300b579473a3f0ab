"""The public matrix type."""
