from dataclasses import replace

import numpy as np
import pytest

import noisebench as nb
from noisebench.errors import InputError
from noisebench.methods.memetic import Replacement
from noisebench.methods.registry import all_methods
from noisebench.problems.generators import generate

TSP = generate("tsp-uniform", {"n": 50})


@pytest.mark.parametrize(
    "improver", ["descent", "noising2", "sa", "ea", "stnm-v", "noising-data", "mmas", "auto"]
)
def test_any_search_can_improve_the_offspring(improver):
    record = nb.solve(TSP, "memetic", budget="2000NS", improver=improver, population=4)
    assert record.details["offspring"] > 10
    assert 0 <= record.budget.trials - record.trials < TSP.n  # ants build only whole tours
    assert record.trace.value[-2] == record.value


def test_offspring_share_their_searches(monkeypatch):
    built, build = [], nb.Tsp.neighbourhood
    monkeypatch.setattr(nb.Tsp, "neighbourhood", lambda *given: built.append(1) or build(*given))
    record = nb.solve(TSP, "memetic", budget="2000NS", improver="descent")
    assert record.details["offspring"] > 100
    assert len(built) == 2


def test_the_budget_is_split_by_population_and_generations():
    tsp = generate("tsp-uniform", {"n": 100})
    record = nb.solve(
        tsp, "memetic", budget="3000NS", improver="noising1", population=5, generations=3
    )
    assert record.details["restarts"] == 0  # or new members would take the place of offspring
    assert record.details["offspring"] == 5 * 3 + 1  # the first member takes only a descent


def test_the_improver_keeps_what_it_is_given_and_what_it_calibrates():
    record = nb.solve(TSP, "memetic", budget="500NS", improver="noising2(r_min=0, restarts=2)")
    used = record.details["improver"]
    assert (used["r_min"], used["restarts"]) == (0, 2)
    assert used["r_max"] > 0


@pytest.mark.parametrize(
    ("improver", "cause"),
    [
        ("decent", "unknown method 'decent'.*descent"),
        ("memetic", "has one itself"),
        ("noising1(r_max=40", "put it in quotes"),
        ("noising1(rmax=40)", "unknown parameter 'rmax'"),
        ("noising1(r_max=nan)", "r_max must be a number"),
        ("noising1(40)", "KEY=VALUE"),
        ("sa(start=nearest)", "beside improver"),
    ],
)
def test_a_bad_improver_is_refused(improver, cause):
    with pytest.raises(InputError, match=cause):
        nb.solve(TSP, "memetic", budget=100, improver=improver)


def test_a_child_replaces_its_equal_or_the_worst_and_stagnation_keeps_the_best():
    replacement = Replacement(3)
    for cost in (5, 9, 7, 6, 5, 8):
        replacement.admit(cost, np.array([cost]))
    assert [member.cost for member in replacement.population.members] == [5, 6, 7]
    for _ in range(7):
        replacement.admit(99, np.array([99]))
    assert [member.cost for member in replacement.population.members] == [5]
    assert replacement.restarts == 1


def test_a_new_revision_of_the_improver_gives_new_ids(monkeypatch):
    def runs():
        return [nb.solve(TSP, "memetic", budget=100, improver=name) for name in ("sa", "descent")]

    sa, descent = runs()
    revised = replace(all_methods()["sa"], revision=all_methods()["sa"].revision + 1)
    monkeypatch.setitem(all_methods(), "sa", revised)
    new_sa, same_descent = runs()
    assert (new_sa.id != sa.id, new_sa.method.revision) == (True, sa.method.revision + 1)
    assert same_descent.id == descent.id
