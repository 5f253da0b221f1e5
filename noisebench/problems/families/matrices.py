"""Random matrices of whole weights, from which several problems build their families.

They are those of §5.1 of Charon and Hudry's "Self-tuning of the noising methods".
"""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from msgspec import Meta
from numpy.typing import NDArray

from noisebench.parameters import ParamFault
from noisebench.problems.families.draws import Draws
from noisebench.problems.families.family import LARGEST, FamilyParams, Seed, Vertices

Matrix = NDArray[np.int64]
Lowest = Annotated[int, Meta(ge=-LARGEST, le=LARGEST, description="the lowest weight")]
Highest = Annotated[int, Meta(ge=-LARGEST, le=LARGEST, description="the highest weight")]


class RangeParams(FamilyParams, frozen=True, kw_only=True):
    """The parameters of a family whose weights are uniform in a range."""

    n: Vertices
    low: Lowest = 1
    high: Highest = 100
    seed: Seed = 0

    def faults(self) -> Iterator[ParamFault]:
        yield from super().faults()
        if self.low > self.high:
            yield "low", f"low ({self.low}) must not be above high ({self.high})"


class BandedParams(FamilyParams, frozen=True, kw_only=True):
    """The parameters of a family that is built on `banded_weights`."""

    n: Vertices
    width: Annotated[int, Meta(ge=1, le=10**6, description="how many weights each band holds")] = 10
    seed: Seed = 0


def symmetric_weights(
    draws: Draws, n: int, low: int, high: int, purpose: str = "weights"
) -> Matrix:
    """A symmetric matrix with one uniform whole number from `low` to `high` for each pair."""
    lower = np.zeros((n, n), np.int64)
    lower[np.tri(n, k=-1, dtype=bool)] = draws.integers(purpose, low, high, n * (n - 1) // 2)
    return lower + lower.T


def banded_weights(draws: Draws, n: int, width: int) -> Matrix:
    """Weights that rise strictly with the distance between two numbers around a circle of n."""
    apart = np.abs(np.arange(n)[:, None] - np.arange(n))
    bands: Matrix = (np.minimum(apart, n - apart) - 1) * width
    return bands + symmetric_weights(draws, n, 1, width)
