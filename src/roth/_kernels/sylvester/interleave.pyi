# This module serves the other kernels, through interleave.pxd.
