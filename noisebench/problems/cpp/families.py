"""Partitions of points on a circle or a torus, whose weights are a constant minus the distance.

They come from §5.1 of Charon and Hudry's "Self-tuning of the noising methods", which minimises
and so has the opposite sign.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from noisebench.problems.cpp.instance import Cpp
from noisebench.problems.families.draws import Draws, on_circle
from noisebench.problems.families.family import ITEMS, SEED, Family, Parameter, ParamFault


def circle(draws: Draws, n: int, threshold: float, placement: str) -> Cpp:
    """Distances are chords of a circle of radius 1."""
    regular = placement == "regular"
    points = on_circle(draws.shuffle("order", n) / n if regular else draws.uniform("points", n))
    dx, dy = (axis[:, None] - axis for axis in points.T)
    return Cpp(threshold - np.sqrt(dx * dx + dy * dy))


def torus(draws: Draws, n: int, threshold: float, placement: str) -> Cpp:
    """The torus is the unit square with its opposite sides joined."""
    side = math.isqrt(n)
    if placement == "regular":
        points = np.column_stack(np.divmod(draws.shuffle("order", n), side)) / side
    else:
        points = draws.uniform("points", n, 2)
    gaps = (np.abs(axis[:, None] - axis) for axis in points.T)
    dx, dy = (np.minimum(gap, 1 - gap) for gap in gaps)
    return Cpp(threshold - np.sqrt(dx * dx + dy * dy))


def _square(values: Mapping[str, Any]) -> Iterator[ParamFault]:
    if values["placement"] == "regular" and math.isqrt(values["n"]) ** 2 != values["n"]:
        yield "n", f"n must be a square for a regular torus, not {values['n']}"


def _parameters(threshold: float) -> dict[str, Parameter]:
    return {
        "n": ITEMS,
        "threshold": Parameter("the distance at which a weight turns negative", float, threshold),
        "placement": Parameter(
            "where the points lie", str, "random", choices=("random", "regular")
        ),
        "seed": SEED,
    }


FAMILIES = {
    "cpp-circle": Family("cpp", "points on a circle; near ones attract", circle, _parameters(0.5)),
    "cpp-torus": Family(
        "cpp", "points on a flat torus; near ones attract", torus, _parameters(0.25), _square
    ),
}
