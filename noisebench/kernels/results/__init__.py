"""Kernels for reading and analysing stored runs, rather than for searching."""
