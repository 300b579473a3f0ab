"""What a user's call reaches with no Python between: the core of Matrix, and small jobs."""

from .. import load_joined

load_joined(__name__)
