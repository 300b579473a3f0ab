# This module serves the other kernels, through removal.pxd.
