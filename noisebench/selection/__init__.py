"""Chooses runs from stored results, and hands them to the analysis."""
