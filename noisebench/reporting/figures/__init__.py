"""Plots. Only this package imports Matplotlib."""
