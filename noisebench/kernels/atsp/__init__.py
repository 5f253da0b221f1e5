"""Kernels for the asymmetric travelling salesman problem."""
