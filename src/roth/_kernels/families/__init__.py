"""Goes through families of codes, and throws out the members that are not good enough."""

from .. import load_joined

load_joined(__name__)
