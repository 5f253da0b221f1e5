"""Temperatures from target acceptance probabilities (Abodinar 2017, Algorithm 3 and §6.1)."""

from __future__ import annotations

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
from noisebench.problems.penalties import without_penalties

_MOVES = 10_000
_SHARE = 0.05
# The share of the moves that must be small for the others to count as penalties. If most are large,
# they may be what matters, and a cooling begins at their size but ends at that of the small ones.
_FIRST_SHARE, _LAST_SHARE = 0.25, 0.01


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

    def at(self, chance: float, halve: bool = False, *, last: bool = False) -> float:
        """The temperature at which a move of the mean size passes with this chance.

        With `halve`, it is halved until at most that share of the sampled uphill moves would pass.
        `last` says that a cooling ends there. Moves that add or remove a penalty are left out,
        since one of them would outweigh all the others in the mean.
        """
        sizes = without_penalties(self._sizes, _LAST_SHARE if last else _FIRST_SHARE)
        mean = float((sizes / len(sizes)).sum())
        temperature = min(max(mean / -math.log(chance), 1e-150), 1e300)
        uphill = sizes[sizes > 0]
        while halve and np.exp(-uphill / temperature).mean() > chance * (1 + 1e-9):
            temperature /= 2
        return temperature
