# This module serves the other kernels, through subfield.pxd.
