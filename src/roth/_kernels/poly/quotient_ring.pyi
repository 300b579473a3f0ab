# This module serves the other kernels, through quotient_ring.pxd.
