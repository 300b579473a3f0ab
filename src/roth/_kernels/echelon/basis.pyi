# This module serves the other kernels, through basis.pxd.
