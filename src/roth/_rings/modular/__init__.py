"""Algorithms for matrices over ZZ, QQ and number fields, which work modulo primes."""
