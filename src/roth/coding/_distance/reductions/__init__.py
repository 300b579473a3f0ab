"""Lower bounds from other codes, whose distances are easier to find."""
