# This module serves the other kernels, through packed.pxd.
