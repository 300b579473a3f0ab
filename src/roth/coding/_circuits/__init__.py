"""Noisy circuits and their error models, which stim reads."""
