# This module serves the other kernels, through planes.pxd.
