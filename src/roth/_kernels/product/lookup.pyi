# This module serves the other kernels, through lookup.pxd.
