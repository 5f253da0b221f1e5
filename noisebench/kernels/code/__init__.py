"""Kernels for error-correcting codes."""
