"""Families of clique partitioning instances: random weights, and points on a circle or a torus.

They come from §5.1 of Charon and Hudry's "Self-tuning of the noising methods", which minimises
and so has the opposite sign.
"""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta

from noisebench.parameters import ParamFault
from noisebench.problems.cpp.instance import Cpp
from noisebench.problems.families.draws import Draws, on_circle
from noisebench.problems.families.family import LARGEST, Family, FamilyParams, Seed, Vertices
from noisebench.problems.families.matrices import (
    BandedParams,
    Lowest,
    RangeParams,
    banded_weights,
    symmetric_weights,
)

Threshold = Annotated[
    float, Meta(ge=0, le=LARGEST, description="the distance at which a weight turns negative")
]


class CppRandomParams(RangeParams, frozen=True, kw_only=True):
    """The parameters of `cpp-random`."""

    low: Lowest = -100


class CircleParams(FamilyParams, frozen=True, kw_only=True):
    """The parameters of `cpp-circle`."""

    n: Vertices
    threshold: Threshold = 0.5
    placement: Annotated[Literal["random", "regular"], Meta(description="where the points lie")] = (
        "random"
    )
    seed: Seed = 0


class TorusParams(CircleParams, frozen=True, kw_only=True):
    """The parameters of `cpp-torus`."""

    threshold: Threshold = 0.25

    def faults(self) -> Iterator[ParamFault]:
        yield from super().faults()
        if self.placement == "regular" and math.isqrt(self.n) ** 2 != self.n:
            yield "n", f"n must be a square for a regular torus, not {self.n}"


def random_weights(draws: Draws, n: int, low: int, high: int) -> Cpp:
    """An instance with a uniform weight on each edge."""
    return Cpp(symmetric_weights(draws, n, low, high))


def banded(draws: Draws, n: int, width: int) -> Cpp:
    """Banded weights, centred on zero: with weights of one sign, the best partition is trivial."""
    return Cpp((n // 2 * width + 1) // 2 - banded_weights(draws, n, width))


def circle(draws: Draws, n: int, threshold: float, placement: str) -> Cpp:
    """Points on a circle of radius 1. A pair weighs the threshold minus the length of its chord."""
    regular = placement == "regular"
    points = on_circle(draws.shuffle("order", n) / n if regular else draws.uniform("points", n))
    dx, dy = (axis[:, None] - axis for axis in points.T)
    return Cpp(threshold - np.sqrt(dx * dx + dy * dy))


def torus(draws: Draws, n: int, threshold: float, placement: str) -> Cpp:
    """Points on the unit square with its opposite sides joined, weighted as on the circle."""
    side = math.isqrt(n)
    if placement == "regular":
        points = np.column_stack(np.divmod(draws.shuffle("order", n), side)) / side
    else:
        points = draws.uniform("points", n, 2)
    gaps = (np.abs(axis[:, None] - axis) for axis in points.T)
    dx, dy = (np.minimum(gap, 1 - gap) for gap in gaps)
    return Cpp(threshold - np.sqrt(dx * dx + dy * dy))


FAMILIES = {
    "cpp-random": Family("uniform whole weights", random_weights, CppRandomParams),
    "cpp-banded": Family(
        "weights that fall, band by band, with the distance around a ring", banded, BandedParams
    ),
    "cpp-circle": Family("points on a circle; near ones attract", circle, CircleParams),
    "cpp-torus": Family("points on a flat torus; near ones attract", torus, TorusParams),
}
