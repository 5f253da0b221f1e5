"""Descents on perturbed data (Charon and Hudry 2001, §2.3), from which problems build their own."""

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
Shape = Literal["symmetric", "antisymmetric", "asymmetric"]


class NoisedDescent(ABC):
    """Moves one search by perturbed costs. That search's own costs stay the true ones."""

    ceiling = math.inf  # the highest rate that means anything, such as 1 for a share
    simulated = False  # whether the noise is put on the moves, for want of data to put it on

    @abstractmethod
    def descend(self, rate: float) -> None:
        """Perturbs the data afresh and descends by them, counting trials on the search's clock."""


class NoisedDeltas(NoisedDescent):
    """Needs no data: each delta gets as many uniform noises as it has weights.

    Such noise has no local optimum, so 4 NS trials stand for the descent ("Self-tuning of the
    noising methods", §3.2 and §3.3).
    """

    simulated = True

    def __init__(self, search: Neighbourhood, size: int) -> None:
        self._search, self._size = search, size

    def descend(self, rate: float) -> None:
        self._search.walk(4 * max(1, self._size), "data", rate)


class NoisedCopy(NoisedDescent):
    """Descends in a second search, which has no trace and whose data `redraw` perturbs."""

    def __init__(self, search: Neighbourhood, twin: Neighbourhood) -> None:
        self.search, self.twin = search, twin

    @abstractmethod
    def redraw(self, rate: float) -> bool:
        """Perturbs the twin's data; says whether that was done before the budget ended."""

    def descend(self, rate: float) -> None:
        clock = self.search.clock
        if not self.redraw(rate):
            return
        accepted = clock.accepted
        self.twin.load(self.search.solution())
        self.twin.descend()
        if clock.accepted > accepted:
            self.search.load(self.twin.solution())


class NoisedMatrix(NoisedCopy):
    """For any problem whose deltas are sums of at most `terms` entries of a square matrix.

    `build` makes a search that reads the matrix it is given, in place. That matrix is in fixed
    point, so a perturbed descent is exact, and as fast as one on small integers.
    """

    def __init__(
        self,
        search: Neighbourhood,
        kind: NoiseKind,
        weights: Weights,
        shape: Shape,
        terms: int,
        build: Callable[[Weights, Clock, Random], Neighbourhood],
    ) -> None:
        from noisebench.kernels.noised_weights import NoisedWeights

        n = len(weights)
        self.ceiling = math.inf if kind == "noise" else 1.0
        self._weights, self._largest = weights, float(largest(weights))
        self._veil = NoisedWeights(n, kind, shape, search.random)
        self._limit = 2**30 / terms
        # 32 bits will do unless a few huge weights would leave the small ones too few of them.
        narrow = 32 * self._largest <= _small_weight(weights) * self._limit
        if not narrow:
            self._limit = 2**60 / max(terms, n * n)
        self.matrix = np.zeros((n, n), np.int32 if narrow else np.int64)
        super().__init__(search, build(self.matrix, search.clock, search.random))

    def redraw(self, rate: float) -> bool:
        self._veil.draw(rate)
        bound = self._largest + (rate if self.ceiling > 1 else 0)
        # A power of two keeps ties between whole weights. Rounding may take a weight a little past
        # the limit, which is why that is half of what fits.
        exponent = (
            math.floor(math.log2(self._limit) - math.log2(max(bound, 1e-280))) if bound else 0
        )
        return self._veil.fill(self._weights, self.matrix, 2.0**exponent, self.search.clock)


def _small_weight(weights: Weights) -> float:
    """The least absolute weight above zero in a typical row."""
    rows = np.abs(weights[:: 1 + len(weights) // 16], dtype=np.float64)
    return float(np.median(np.where(rows > 0, rows, np.inf).min(axis=1)))
