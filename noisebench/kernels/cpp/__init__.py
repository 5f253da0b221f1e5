"""Kernels for the clique partitioning problem."""
