"""Descents on noised or forgotten distances, for each of the tour neighbourhoods."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from noisebench.kernels.noised_weights import NoisedWeights
from noisebench.kernels.tsp.two_level_tour import TourNeighbourhood
from noisebench.kernels.tsp.two_opt.matrix import TwoOpt
from noisebench.kernels.tsp.two_opt.noised import NoisedTwoOpt
from noisebench.problems.noised_data import NoisedDescent, NoisedMatrix, NoiseKind
from noisebench.problems.tsp.neighbour_lists import NeighbourLists
from noisebench.problems.weights import Weights

if TYPE_CHECKING:
    from noisebench.kernels.clock import Clock
    from noisebench.kernels.neighbourhood import Neighbourhood
    from noisebench.kernels.random import Random


class OnRing(NoisedDescent):
    """Perturbs only the distances that moves look at. Without partners, all pairs are tried."""

    def __init__(
        self, search: TourNeighbourhood, kind: NoiseKind, partners: NeighbourLists | None
    ) -> None:
        self.ceiling = math.inf if kind == "noise" else 1.0
        veil = NoisedWeights(search.length, kind, "symmetric", search.random)
        self._ring = NoisedTwoOpt(search, partners or _later_cities(search.length), veil)

    def descend(self, rate: float) -> None:
        self._ring.descend_at(rate)


def on_table(search: Neighbourhood, kind: NoiseKind, distances: Weights) -> NoisedDescent:
    """For the full 2-opt on a matrix, whose sweeps read every distance anyway."""
    return NoisedMatrix(search, kind, distances, "symmetric", 4, _unpruned)


def _unpruned(matrix: Weights, clock: Clock, random: Random) -> Neighbourhood:
    return TwoOpt(matrix, None, clock, random)


def _later_cities(n: int) -> NeighbourLists:
    """Each pair once, at its lower city, whose move cuts after both."""
    cities = np.arange(n, dtype=np.int32)
    counts = cities[::-1].copy()
    return NeighbourLists(cities, cities + 1, counts, counts)
