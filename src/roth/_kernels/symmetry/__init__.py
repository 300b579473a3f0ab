"""Canonical labellings and automorphism groups, of graphs and of the codes behind them."""

from .. import load_joined

load_joined(__name__)
