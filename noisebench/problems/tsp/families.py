"""Cities in the plane."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from noisebench.errors import InputError
from noisebench.problems.families.draws import Draws
from noisebench.problems.families.family import POINTS, SEED, Family, Parameter, ParamFault
from noisebench.problems.instance import Instance
from noisebench.problems.tsp.geometry import Rounding
from noisebench.problems.tsp.instance import Tsp


def uniform(draws: Draws, n: int, size: float, rounding: Rounding) -> Tsp:
    """Euc1000 of Charon and Hudry (2000), and Burup (2015) §2.3.1."""
    return Tsp.from_points(draws.uniform("points", n, 2) * size, rounding=rounding)


def clustered(
    draws: Draws, n: int, clusters: int, sigma: float | None, size: float, rounding: Rounding
) -> Tsp:
    """Burup (2015) §2.3.2: a random direction, and a half-normal distance from a centre."""
    centres = draws.uniform("centres", clusters, 2) * size
    homes = centres[draws.integers("clusters", 0, clusters - 1, n)]
    distances = np.abs(draws.normal("distances", n)) * (size / 25 if sigma is None else sigma)
    offsets = draws.directions("directions", n) * distances[:, None]
    return Tsp.from_points(homes + offsets, rounding=rounding)


def grid(draws: Draws, n: int, rows: int | None, size: float, rounding: Rounding) -> Tsp:
    """Grid2500 of Charon and Hudry (2000): the centres of square cells, in a shuffled order."""
    rows = rows or math.isqrt(n)
    columns = n // rows
    step = size / max(rows, columns)
    cells = np.column_stack(np.divmod(draws.shuffle("order", n), rows))
    tsp = Tsp.from_points((cells + 0.5) * step, rounding=rounding)
    if min(rows, columns) == 1:
        straight, diagonal = 2 * (n - 1), 0
    else:
        # Straight steps alternate the colours of a chessboard, so an odd tour needs a longer one.
        straight, diagonal = n - n % 2, n % 2
    if rounding == "none":
        tsp.best_known, tsp.proved = (straight + diagonal * math.sqrt(2)) * step, True
    elif step.is_integer():
        exact = math.sqrt(2) * step
        rounded = math.ceil(exact) if rounding == "ceil" else math.floor(exact + 0.5)
        tsp.best_known, tsp.proved = straight * int(step) + diagonal * rounded, True
    return tsp


def _grid_conflicts(values: Mapping[str, Any]) -> Iterator[ParamFault]:
    n, rows = values["n"], values["rows"]
    side = math.isqrt(n)
    if rows is None and side * side != n:
        yield (
            "n",
            f"n must be a square such as {side**2} or {(side + 1) ** 2}, unless rows is given",
        )
    elif rows is not None and n % rows:
        yield "rows", f"rows must divide n, but {n} cities do not fill {rows} rows"


def perturb(draws: Draws, instance: Instance, shift: float, rounding: Rounding | None) -> Tsp:
    """Burup (2015) §2.3.3: each city moves in a random direction, by less than `shift`."""
    if not isinstance(instance, Tsp) or instance.geometry is None:
        raise InputError(f"perturb moves cities, but {instance.name} has no coordinates")
    old = instance.geometry
    if old.metric in ("geo", "great-circle") or old.points.shape[1] != 2:
        raise InputError(f"perturb moves cities in the plane, and {instance.name} is not planar")
    distances = draws.uniform("distances", instance.n, 1) * shift
    points = old.points + draws.directions("directions", instance.n) * distances
    rounding = rounding or old.rounding
    tsp = Tsp.from_points(points, metric=old.metric, rounding=rounding, names=instance.names)
    tsp.fixed_edges = instance.fixed_edges
    return tsp


_ROUNDING = Parameter("how distances are rounded", str, "none", choices=get_args(Rounding))
_SQUARE = {
    "size": Parameter("the side of the square", float, 1.0, low=1e-9),
    "rounding": _ROUNDING,
    "seed": SEED,
}

FAMILIES = {
    "tsp-uniform": Family(
        "tsp", "cities spread evenly over a square", uniform, {"n": POINTS, **_SQUARE}
    ),
    "tsp-clustered": Family(
        "tsp",
        "cities around centres that are spread over a square",
        clustered,
        {
            "n": POINTS,
            "clusters": Parameter("the number of centres", int, 7, low=1, high=POINTS.high),
            "sigma": Parameter("the spread around a centre; by default size / 25", float),
            **_SQUARE,
        },
    ),
    "tsp-grid": Family(
        "tsp",
        "cities on a regular grid, with a known optimum",
        grid,
        {
            "n": POINTS,
            "rows": Parameter("the number of rows; by default √n", int, low=1, high=POINTS.high),
            **_SQUARE,
        },
        _grid_conflicts,
    ),
    "perturb": Family(
        "tsp",
        "the cities of another instance, each moved at random",
        perturb,
        {
            "instance": Parameter("a catalogue name or a file", str, required=True),
            "shift": Parameter("the farthest that a city moves", float, required=True),
            "rounding": replace(
                _ROUNDING, description="by default that of the instance", default=None
            ),
            "seed": SEED,
        },
    ),
}
