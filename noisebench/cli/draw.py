"""Hands an instance's data to the drawing that suits its problem."""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from noisebench.errors import InputError
from noisebench.problems import Atsp, Cpp, Lop, Tsp
from noisebench.problems.instance import Instance
from noisebench.problems.routes.detours import shortest_paths
from noisebench.problems.solutions import Solution
from noisebench.reporting.figures import solutions

DRAWN = ("tsp", "lop", "cpp")


def drawing(instance: Instance, solution: list[int]) -> Callable[[], Figure]:
    """A function that draws a solution of an instance, whose problem must be one of `DRAWN`."""
    checked = instance.check(solution)
    if isinstance(instance, Tsp):
        return lambda: _tour(instance, checked)
    assert isinstance(instance, Lop | Cpp)
    draw = solutions.ordering if isinstance(instance, Lop) else solutions.clusters
    return lambda: draw(instance.matrix, checked, _labels(instance))


def instance_drawing(instance: Instance) -> Callable[[], Figure]:
    """A function that draws an instance: its cities, or its matrix of weights.

    Raises:
        InputError: If it has neither.
    """
    if isinstance(instance, Tsp):
        return lambda: _tour(instance, None)
    if isinstance(instance, Atsp | Lop | Cpp):
        return lambda: solutions.weights(instance.matrix, _labels(instance))
    raise InputError(f"cannot draw {instance.name}: it has neither cities nor a matrix")


def _tour(tsp: Tsp, order: Solution | None) -> Figure:
    """Draws a tour on the cities' coordinates or, without any, on ones fitted to the distances."""
    geometry = tsp.geometry
    draw = partial(solutions.tour, order=order, names=_labels(tsp), closed=not tsp.open)
    if geometry is not None and geometry.on_globe:
        angles = geometry.radians()
        stretch = 1 / max(0.2, float(np.cos(angles[:, 0].mean())))
        return draw(np.degrees(angles[:, ::-1]), note="longitude", aspect=stretch)
    if geometry is not None:
        note = "the third coordinate is not shown" if geometry.points.shape[1] > 2 else ""
        return draw(geometry.points, note=note)
    if tsp.display is not None:
        return draw(tsp.display)
    note = "the instance has no coordinates: these are estimated from its distances"
    distances = shortest_paths(tsp.matrix.clip(min=0)) if tsp.has_missing_roads else tsp.matrix
    return draw(solutions.classical_scaling(distances), note=note)


def _labels(instance: Instance) -> list[str]:
    return [instance.label(item) for item in range(instance.n)]
