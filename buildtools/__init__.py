"""The build of the Cython kernels. It is in the source distribution, but is never installed."""
