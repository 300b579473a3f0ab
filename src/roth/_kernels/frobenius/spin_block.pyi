# This module serves the other kernels, through spin_block.pxd.
