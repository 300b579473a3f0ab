"""The public domains and Poly, conversion in and out, and what results share."""
