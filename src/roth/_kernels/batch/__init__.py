"""Loops over stacks of small matrices."""

from .. import load_joined

load_joined(__name__)
