"""The search for the lightest words of a code. docs/architecture.md describes its parts."""
