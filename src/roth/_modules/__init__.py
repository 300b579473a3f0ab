"""Modules over finite fields: submodules, composition factors and direct summands."""
