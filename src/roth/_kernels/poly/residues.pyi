# This module serves the other kernels, through residues.pxd.
