# This module serves the other kernels, through strassen.pxd.
