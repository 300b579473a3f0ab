"""Sylvester's and Stein's equations between Frobenius forms."""
