"""Sylvester's and Stein's equations between Frobenius forms."""

from .. import load_joined

load_joined(__name__)
