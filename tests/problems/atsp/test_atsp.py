import itertools

import numpy as np
import pytest

import noisebench as nb
from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.problems.generators import generate
from noisebench.problems.user.conformance import check_conformance
from tests.support.plugins import generic_methods

DRAWN = np.random.default_rng(0).integers(0, 100, (14, 14))
MATRICES = {
    "whole": DRAWN,
    "negative": DRAWN - 50,
    "huge": DRAWN * 2**52 + 1,
    "real": DRAWN / 7,
    "tied": DRAWN // 60,
    "zero": DRAWN * 0,
    **{f"n{n}": DRAWN[:n, :n] for n in (1, 2, 3, 4, 5)},
}


def arcs(tour):
    return set(zip(tour.tolist(), np.roll(tour, -1).tolist(), strict=True))


@pytest.mark.parametrize("kind", MATRICES)
def test_moves_agree_with_the_objective(kind):
    made = check_conformance(nb.Atsp(MATRICES[kind]), 400, seed=0)
    assert (made > 0) == (len(MATRICES[kind]) > 2)


def test_the_moves_are_all_segment_swaps_and_reverse_nothing():
    instance = nb.Atsp(DRAWN[:7, :7])
    search = instance.neighbourhood("segments", Clock(), Random(0))
    tour, reached = np.arange(7), set()
    search.load(tour)
    assert search.moves == instance.neighbourhood_size("segments")
    for move in itertools.product(range(7), range(search.count_options(0))):
        if search.weigh(*move) < np.inf:
            search.move(*move)
            reached.add(frozenset(arcs(search.solution())))
            search.load(tour)
    swaps = (np.r_[0:i, j:k, i:j, k:7] for i, j, k in itertools.combinations(range(7), 3))
    assert reached == {frozenset(arcs(swap)) for swap in swaps}


@pytest.mark.parametrize(("name", "params"), generic_methods().items())
def test_every_generic_method_runs(name, params):
    for matrix in MATRICES.values():
        instance = nb.Atsp(matrix)
        for trials in (1, 3000):
            record = nb.solve(instance, name, trials, **params)
            assert record.trials <= trials
    instance = generate("atsp-random", {"n": 40})
    assert nb.solve(instance, name, "100NS", **params).value < instance.value(range(40)) / 3


def test_auto_finds_the_optimum_of_a_small_instance():
    instance = nb.Atsp(DRAWN[:8, :8])
    best = min(instance.value([0, *rest]) for rest in itertools.permutations(range(1, 8)))
    assert nb.solve(instance, budget="200NS").value == best


def test_the_nearest_start_follows_the_direction_of_travel():
    instance = nb.Atsp([[0, 5, 2, 9], [1, 0, 9, 9], [9, 4, 0, 3], [9, 9, 1, 0]])
    assert instance.start("nearest", Random(0)).tolist() == [0, 2, 3, 1]


def test_tsplib_instances_are_recognised_with_their_optima(data):
    paths = sorted(data.glob("tsplib/atsp/*.atsp"))
    assert len(paths) == 19
    assert all(nb.load(path).proved for path in paths)
    assert nb.solve(data / "tsplib/atsp/br17.atsp", budget="200NS").value == 39
