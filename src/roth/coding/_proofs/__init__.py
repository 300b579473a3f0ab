"""What a proof of a lower bound holds, and its checker. Nothing here imports the search."""
