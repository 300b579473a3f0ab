# This module serves the other kernels, through split.pxd.
