"""Simulated annealing: on exact costs, on noisy ones, and on a black-box function."""

from noisebench.methods.annealing.noisy_sa import noisy_sa
from noisebench.methods.annealing.sa import sa

__all__ = ["noisy_sa", "sa"]
