"""Descents of a tour on noised distances."""

import math

import numpy as np

from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.noised_weights import NoisedWeights
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.two_level_tour import TourNeighbourhood
from noisebench.kernels.tsp.two_opt.matrix import TwoOpt
from noisebench.kernels.tsp.two_opt.noised import NoisedTwoOpt
from noisebench.problems.noised_data import NoisedDescent, NoisedMatrix, NoiseKind
from noisebench.problems.tsp.neighbour_lists import NeighbourLists
from noisebench.problems.weights import Weights


class NoisedOnDemand(NoisedDescent):
    """A descent that noises a distance when a move reads it, and so needs no matrix.

    Args:
        search: The search of the true distances, on a two-level tour.
        kind: What the noise does to the distances.
        lists: The pairs of cities that a move may join, or None for all pairs.
        kernel: The class that weighs the moves.
    """

    def __init__(
        self,
        search: Neighbourhood,
        kind: NoiseKind,
        lists: NeighbourLists | None,
        kernel: type[NoisedTwoOpt] = NoisedTwoOpt,
    ) -> None:
        assert isinstance(search, TourNeighbourhood)
        self.max_rate = math.inf if kind == "noise" else 1.0
        self.additive = kind == "noise"
        noise = NoisedWeights(search.length, kind, "symmetric", search.random)
        lists = lists or _all_pairs(search.length)
        self._kernel = kernel(search, lists, noise)
        self._kernel.set_scan_order(lists.order)

    def descend(self, rate: float) -> None:
        self._kernel.descend_at(rate)


def on_noised_matrix(search: Neighbourhood, kind: NoiseKind, distances: Weights) -> NoisedDescent:
    """A descent by the full 2-opt on a noised matrix, whose sweeps read every distance anyway."""
    return NoisedMatrix(search, kind, distances, "symmetric", 4, _unpruned)


def _unpruned(matrix: Weights, clock: Clock, random: Random) -> Neighbourhood:
    return TwoOpt(matrix, None, clock, random)


def _all_pairs(n: int) -> NeighbourLists:
    """Lists that hold each pair once, at its lower city, whose move cuts the edges after both."""
    cities = np.arange(n, dtype=np.int32)
    counts = cities[::-1].copy()
    return NeighbourLists(cities, cities + 1, counts, counts, cities)
