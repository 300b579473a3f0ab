# This module serves the other kernels, through bit_planes.pxd.
