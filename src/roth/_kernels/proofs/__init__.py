"""The checker of proofs, compiled. It uses no other kernel."""

from .. import load_joined

load_joined(__name__)
