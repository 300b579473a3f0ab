"""Searches through families of codes."""
