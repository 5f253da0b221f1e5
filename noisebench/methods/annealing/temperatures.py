"""Temperatures from target acceptance probabilities (Abodinar 2017, Algorithm 3 and §6.1)."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from noisebench.kernels.annealing.chain import MarkovChain
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.methods.base.params import Params
from noisebench.methods.base.run import Run

_MOVES = 10_000
_SHARE = 0.05


class Sampler(Protocol):
    def __call__(self, reduction: float = 1, parts: int = 1) -> NDArray[np.float64]:
        """Observed deltas of random moves. So many `parts` together take a small budget share."""


def sampler(run: Run, params: Params, chain: MarkovChain) -> Sampler:
    clock = run.clock
    spare: list[Neighbourhood] = []

    def sample(reduction: float = 1, parts: int = 1) -> NDArray[np.float64]:
        if not spare:
            name = params.neighbourhood_on(run.instance)
            spare.append(run.instance.neighbourhood(name, clock, run.random))
        with clock.share(_SHARE * clock.total / parts):
            return chain.sample(spare[0], _MOVES, reduction)

    return sample


class Temperatures:
    """It takes its sample when first asked for a temperature."""

    def __init__(self, sample: Callable[[], NDArray[np.float64]]) -> None:
        self._sample = sample

    @cached_property
    def _sizes(self) -> NDArray[np.float64]:
        sizes = np.abs(self._sample())
        # With no move to weigh, or none that matters, any temperature will do.
        return sizes if sizes.any() else np.ones(1)

    def at(self, chance: float, halve: bool = False) -> float:
        """The temperature at which a move of the mean size passes with this chance."""
        mean = float((self._sizes / len(self._sizes)).sum())
        temperature = min(max(mean / -math.log(chance), 1e-150), 1e300)
        uphill = self._sizes[self._sizes > 0]
        while halve and np.exp(-uphill / temperature).mean() > chance * (1 + 1e-9):
            temperature /= 2
        return temperature
