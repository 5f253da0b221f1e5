"""Reads and writes TSPLIB files (Reinelt, 1991)."""
