"""Polynomials, and maps that are nearly shifts."""

from .. import load_joined

load_joined(__name__)
