"""Canonical forms and automorphism groups of codes. docs/architecture.md has the plan."""
