"""Kernels for the linear ordering problem."""
