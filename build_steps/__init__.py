"""What setup.py does to the kernels' sources to keep the build short."""
