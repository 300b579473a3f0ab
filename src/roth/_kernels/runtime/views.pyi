# This module serves the other kernels, through views.pxd.
