"""Every method searches the neighbourhood that it is given, or refuses it."""

import numpy as np
import pytest

import noisebench as nb
from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.methods.base.params import SearchParams
from noisebench.methods.registry import all_methods
from noisebench.problems.generators import generate
from noisebench.problems.noised_data import NOISE_KINDS
from noisebench.problems.registry import BUILT_IN
from noisebench.problems.tsp.instance import MATRIX_LIMIT

TSP = generate("tsp-uniform", {"n": 40, "size": 1000, "rounding": "nearest"})
INSTANCES = {name: problem.toy() for name, problem in BUILT_IN.items()} | {"tsp": TSP}
CASES = [
    (name, problem, neighbourhood)
    for name, method in all_methods().items()
    if issubclass(method.params, SearchParams) and not method.needs_time
    for problem, instance in INSTANCES.items()
    if problem in (method.problems or BUILT_IN)
    for neighbourhood in instance.neighbourhoods()
]


@pytest.mark.parametrize(("method", "problem", "neighbourhood"), CASES)
def test_no_other_neighbourhood_is_built(method, problem, neighbourhood, monkeypatch):
    instance = INSTANCES[problem]
    if method == "mmas" and neighbourhood != "2-opt":
        with pytest.raises(nb.InputError, match=f"makes no {neighbourhood} moves"):
            nb.solve(instance, method, 100, neighbourhood=neighbourhood)
        return
    nb.solve(instance, method, 1)  # the warm-up uses a toy, and any neighbourhood
    asked, build = set(), type(instance).neighbourhood

    def noting(self, name, clock, random):
        asked.update([name] if self is instance else [])
        return build(self, name, clock, random)

    monkeypatch.setattr(type(instance), "neighbourhood", noting)
    record = nb.solve(instance, method, 30_000, neighbourhood=neighbourhood)
    assert record.value == instance.value(record.solution)
    assert asked == (set() if method == "mmas" else {neighbourhood})


@pytest.mark.parametrize("kind", NOISE_KINDS)
@pytest.mark.parametrize("neighbourhood", TSP.neighbourhoods())
def test_a_noised_descent_has_the_moves_of_its_neighbourhood(neighbourhood, kind):
    """Without noise it must end at a local optimum of those moves, and make no other from there."""
    search = TSP.neighbourhood(neighbourhood, clock := Clock(), Random(0))
    search.randomise()
    noised = TSP.noised_descent(kind, neighbourhood, search)
    noised.descend(0)
    accepted, trials = clock.accepted, clock.trials
    assert accepted > 0
    search.descend()
    noised.descend(0)
    assert (clock.accepted, clock.trials) == (accepted, trials + 2 * search.moves)
    noised.descend(300 if kind == "noise" else 0.3)
    assert clock.accepted > accepted
    assert search.cost == TSP.value(search.solution())
    assert search.best_cost == TSP.value(search.best_solution())


@pytest.mark.parametrize("method", ["noising-data", "noising-forget"])
def test_swaps_on_noised_data_need_a_matrix(method):
    large = nb.Tsp.from_points(np.random.default_rng(0).random((MATRIX_LIMIT + 1, 2)))
    with pytest.raises(nb.InputError, match="choose from 2-opt, nearest, or-opt, regions, or try"):
        nb.solve(large, method, 100, neighbourhood="1-next-opt")
