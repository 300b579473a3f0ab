# This module serves the other kernels, through chain_removal.pxd.
