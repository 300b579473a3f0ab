"""Fields, matrices, scratch memory and threads: what every kernel stands on."""

from .. import load_joined

load_joined(__name__)
