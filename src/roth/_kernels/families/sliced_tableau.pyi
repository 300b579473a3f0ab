# This module serves the other kernels, through sliced_tableau.pxd.
