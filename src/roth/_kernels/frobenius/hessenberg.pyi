# This module serves the other kernels, through hessenberg.pxd.
