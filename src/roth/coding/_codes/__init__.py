"""The classes of codes, and the public functions on their words."""
