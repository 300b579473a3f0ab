"""The searches for light codewords, and the counting of weights."""

from .. import load_joined

load_joined(__name__)
