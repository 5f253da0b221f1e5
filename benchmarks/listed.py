"""The gaps of `auto` to the catalogue's listed values, in builds that take turns."""

import numpy as np
from numpy.typing import NDArray

from benchmarks.turns import Case, Solver, in_turns
from noisebench import catalog
from noisebench.sense import sign_of


def gaps(
    each_build: list[Solver], entry: catalog.Entry, budget: str, seeds: int
) -> NDArray[np.float64]:
    """The gaps in percent on one instance, with a row for each seed and a column for each build.

    The builds are given the instance's file, since an earlier catalogue may lack its name.
    """
    assert entry.best_known, "a gap needs a listed value"
    path = catalog.fetch([entry.name])[entry.name]
    case = Case(str(path), "auto", budget, problem=entry.problem)
    runs = in_turns(each_build, case, seeds)
    values = np.array([[run.value for run in turn] for turn in runs])
    sign = sign_of(runs[0][0].sense)
    return 100 * sign * (values - entry.best_known) / abs(entry.best_known) + 0.0
