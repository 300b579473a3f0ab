# This module serves the other kernels, through distances.pxd.
