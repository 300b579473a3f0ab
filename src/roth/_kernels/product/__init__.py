"""Matrix products."""

from .. import load_joined

load_joined(__name__)
