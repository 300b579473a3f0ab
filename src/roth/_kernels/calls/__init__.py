"""What a user's call reaches with no Python between: the core of Matrix, and small jobs."""
