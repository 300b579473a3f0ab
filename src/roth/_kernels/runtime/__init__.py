"""Fields, matrices, scratch memory and threads: what every kernel stands on."""
