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
    """A source of the deltas of random moves, as a chain observes them."""

    def __call__(self, reduction: float = 1, parts: int = 1) -> NDArray[np.float64]:
        """Takes a sample whose variance is divided by `reduction`.

        So many `parts` samples together take a small share of the budget.
        """


def sampler(run: Run, params: Params, chain: MarkovChain) -> Sampler:
    """A `Sampler` that draws its moves in a search of its own, so that the chain's stays put."""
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
    """Temperatures for given acceptance probabilities, from a sample taken on first use."""

    def __init__(self, sample: Callable[[], NDArray[np.float64]]) -> None:
        self._sample = sample

    @cached_property
    def _sizes(self) -> NDArray[np.float64]:
        sizes = np.abs(self._sample())
        # With no move to weigh, or none that matters, any temperature will do.
        return sizes if sizes.any() else np.ones(1)

    def at(self, chance: float, halve: bool = False) -> float:
        """The temperature at which a move of the mean size passes with this chance.

        With `halve`, it is halved until at most that share of the sampled uphill moves would pass.
        """
        mean = float((self._sizes / len(self._sizes)).sum())
        temperature = min(max(mean / -math.log(chance), 1e-150), 1e300)
        uphill = self._sizes[self._sizes > 0]
        while halve and np.exp(-uphill / temperature).mean() > chance * (1 + 1e-9):
            temperature /= 2
        return temperature
