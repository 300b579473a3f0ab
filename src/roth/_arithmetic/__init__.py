"""What the rings build on: exact numbers, remaindering, lattices and integer factoring."""
