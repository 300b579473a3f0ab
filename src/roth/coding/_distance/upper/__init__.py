"""The searches for light words, which give upper bounds and prove nothing."""
