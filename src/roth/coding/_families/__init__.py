"""The constructions of codes."""
