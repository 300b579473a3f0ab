# This module serves the other kernels, through multiply.pxd.
