# This module serves the other kernels, through lanes.pxd.
