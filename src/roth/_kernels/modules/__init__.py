"""Sets of matrices: words in them, spinning, and the MeatAxe for small modules."""

from .. import load_joined

load_joined(__name__)
