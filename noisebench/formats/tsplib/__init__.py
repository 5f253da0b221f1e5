"""TSPLIB instance files."""
