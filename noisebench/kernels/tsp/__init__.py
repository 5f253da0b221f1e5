"""Kernels for the symmetric travelling salesman problem."""
