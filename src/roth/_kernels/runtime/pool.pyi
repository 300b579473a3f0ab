# This module serves the other kernels, through pool.pxd.
