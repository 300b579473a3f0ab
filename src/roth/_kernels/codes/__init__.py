"""The searches for light codewords, and the counting of weights."""
