"""What `solve --watch` and `run --watch` share: a run's line of text, and its tour as points."""

import numpy as np
from numpy.typing import NDArray

from noisebench.experiment.execution.log import one_line
from noisebench.methods.base.live import Snapshot
from noisebench.problems import Instance, Solution, Tsp


def headline(name: str, now: Snapshot) -> str:
    """The line that says how far the named run has come."""
    spent = f"{now.trials:,} trials, {now.seconds:.1f} s, {now.progress:.0%} of the budget"
    return one_line(f"{name}: best {now.value:.12g} after {spent}")


def tour_points(instance: Instance, tour: Solution) -> NDArray[np.float64] | None:
    """The x and y of each city in a tour's order, or None if the instance has no map."""
    if not isinstance(instance, Tsp) or (points := _coordinates(instance)) is None:
        return None
    return points[np.append(tour, tour[: int(not instance.open)])]


def _coordinates(tsp: Tsp) -> NDArray[np.float64] | None:
    if tsp.geometry is None:
        return tsp.display
    points = np.asarray(tsp.geometry.points, float)
    if points.shape[1] < 2:
        return None
    return points[:, 1::-1] if tsp.geometry.on_globe else points[:, :2]  # latitude comes first
