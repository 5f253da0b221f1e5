"""Descents on noised data (Charon and Hudry 2001, §2.3), from which problems build their own."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

import numpy as np

from noisebench.problems.weights import Weights, largest

if TYPE_CHECKING:
    from noisebench.kernels.clock import Clock
    from noisebench.kernels.neighbourhood import Neighbourhood
    from noisebench.kernels.random import Random

# Noise on the data, or the forgetting of some vertices or edges.
NoiseKind = Literal["noise", "vertices", "edges"]
NOISE_KINDS: tuple[NoiseKind, ...] = ("noise", "vertices", "edges")
Symmetry = Literal["symmetric", "antisymmetric", "asymmetric"]


class NoisedDescent(ABC):
    """A descent that is guided by noised data, and moves a search of the true data.

    The costs, the best solution and the trace of that search stay the true ones.
    """

    max_rate = math.inf  # the highest rate that means anything, such as 1 for a share
    additive = False  # whether the noise is known to be added to each weight of a delta
    simulated = False  # whether the noise is put on the moves, for want of data to put it on

    @abstractmethod
    def descend(self, rate: float) -> None:
        """Draws a new noise at this rate and descends under it. The trials count on the clock."""


class NoisedDeltas(NoisedDescent):
    """Simulated noise on the data: each delta gets as many uniform noises as it has weights.

    It needs no access to the data. Such noise has no local optimum, so 4 NS trials stand for the
    descent ("Self-tuning of the noising methods", §3.2 and §3.3).
    """

    additive = simulated = True

    def __init__(self, search: Neighbourhood, size: int) -> None:
        self._search, self._size = search, size

    def descend(self, rate: float) -> None:
        self._search.walk(4 * max(1, self._size), "data", rate)


class NoisedCopy(NoisedDescent):
    """A descent in a second search, which has a noised copy of the data and no trace.

    The true search takes over the solution at which the second one ends.
    """

    def __init__(self, search: Neighbourhood, noised_search: Neighbourhood) -> None:
        self.search, self.noised_search = search, noised_search

    @abstractmethod
    def redraw(self, rate: float) -> bool:
        """Noises the second search's data. Returns False if the budget ended first."""

    def descend(self, rate: float) -> None:
        clock = self.search.clock
        if not self.redraw(rate):
            return
        accepted = clock.accepted
        self.noised_search.load(self.search.solution())
        self.noised_search.descend()
        if clock.accepted > accepted:
            self.search.load(self.noised_search.solution())


class NoisedMatrix(NoisedCopy):
    """A descent on a noised copy of a square matrix.

    The copy is in fixed point, so the descent is exact, and as fast as one on small integers.

    Args:
        search: The search of the true data.
        kind: What the noise does to the weights.
        weights: The true matrix.
        symmetry: How the noise on an entry relates to that on its mirror image.
        terms: The most entries that a delta sums.
        build: Makes a search that reads the matrix that it is given, without copying it.
    """

    def __init__(
        self,
        search: Neighbourhood,
        kind: NoiseKind,
        weights: Weights,
        symmetry: Symmetry,
        terms: int,
        build: Callable[[Weights, Clock, Random], Neighbourhood],
    ) -> None:
        from noisebench.kernels.noised_weights import NoisedWeights

        n = len(weights)
        self.max_rate = math.inf if kind == "noise" else 1.0
        self.additive = kind == "noise"
        self._weights, self._largest = weights, float(largest(weights))
        self._noise = NoisedWeights(n, kind, symmetry, search.random)
        self._limit = 2**30 / terms
        # 32 bits will do unless a few huge weights would leave the small ones too few of them.
        narrow = 32 * self._largest <= _small_weight(weights) * self._limit
        if not narrow:
            self._limit = 2**60 / max(terms, n * n)
        self.matrix = np.zeros((n, n), np.int32 if narrow else np.int64)
        super().__init__(search, build(self.matrix, search.clock, search.random))

    def redraw(self, rate: float) -> bool:
        self._noise.draw(rate)
        bound = self._largest + (rate if self.max_rate > 1 else 0)
        # A power of two keeps ties between whole weights. Rounding may take a weight a little past
        # the limit, which is why that is half of what fits.
        exponent = (
            math.floor(math.log2(self._limit) - math.log2(max(bound, 1e-280))) if bound else 0
        )
        return self._noise.fill(self._weights, self.matrix, 2.0**exponent, self.search.clock)


def _small_weight(weights: Weights) -> float:
    """The least absolute weight above zero in a typical row."""
    rows = np.abs(weights[:: 1 + len(weights) // 16], dtype=np.float64)
    return float(np.median(np.where(rows > 0, rows, np.inf).min(axis=1)))
