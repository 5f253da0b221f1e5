"""The quantised annealers of linear orders and of partitions."""

import itertools

import numpy as np
import pytest

import noisebench as nb
from noisebench.kernels.clock import Clock
from noisebench.kernels.cpp.annealer import CppAnnealer
from noisebench.kernels.lop.annealer import LopAnnealer
from noisebench.kernels.random import Random
from tests.support.twins import needs_avx2


def margins(n, size=100):
    matrix = np.random.default_rng(n).integers(0, size, (n, n))
    return matrix - matrix.T


def weights(n, size=100):
    upper = np.triu(np.random.default_rng(n).integers(-size, size + 1, (n, n)), 1)
    return upper + upper.T


def cooled(kind, matrix, high, low, trials, path=None):
    clock = Clock(trials)
    annealer = kind(matrix, clock, Random(1), path)
    annealer.load(np.arange(len(matrix)))
    annealer.cool(high, low)
    assert 0 < clock.trials <= trials
    return annealer.solution()


@pytest.mark.parametrize("n", [2, 3, 17, 63, 64, 65, 128, 200])
@pytest.mark.parametrize("size", [3, 300, 10**6])
@pytest.mark.parametrize(("kind", "make"), [(LopAnnealer, margins), (CppAnnealer, weights)])
class TestEverySizeAndWidth:
    @pytest.fixture
    def matrix(self, kind, make, n, size):
        matrix = make(n, size)
        matrix[0, 1], matrix[1, 0] = size, size if kind is CppAnnealer else -size
        return matrix

    def test_the_proposal_is_a_solution(self, kind, matrix, n, size):
        found = cooled(kind, matrix, 3 * size, size, 30 * n * n)
        (nb.Lop if kind is LopAnnealer else nb.Cpp)(matrix).check(found)

    @needs_avx2
    def test_vector_and_portable_code_propose_the_same(self, kind, matrix, n, size):
        found = [cooled(kind, matrix, 3 * size, size, 30 * n * n, p) for p in (None, "portable")]
        assert found[0].tolist() == found[1].tolist()


@pytest.mark.parametrize("unit", [1, 1e-9, 10**12])
def test_a_hidden_order_is_found(unit):
    rank = np.random.default_rng(0).permutation(150)
    found = cooled(LopAnnealer, np.sign(rank - rank[:, None]) * unit, unit, unit / 50, 10**7)
    assert rank[found].tolist() == list(range(150))


@pytest.mark.parametrize(
    ("unit", "width"), [(1, 1), (200, 2), (1e-9, 2), (10**12, 2)], ids=["8", "16", "tiny", "huge"]
)
def test_hidden_clusters_are_found(unit, width):
    hidden = np.arange(150) % 7
    matrix = np.where(hidden == hidden[:, None], unit, -unit) * (1 - np.eye(150, dtype=int))
    assert CppAnnealer(matrix, Clock(), Random(0)).weight_bytes == width
    found = cooled(CppAnnealer, matrix, unit, unit / 10, 10**6)
    assert np.array_equal(found == found[:, None], hidden == hidden[:, None])


def test_weights_of_unlike_sizes_get_wide_lanes_or_no_annealer():
    matrix = weights(40)
    matrix[0, 1] = matrix[1, 0] = -(10**7)
    assert CppAnnealer(matrix, Clock(), Random(0)).weight_bytes == 4
    matrix[0, 1] = matrix[1, 0] = -(10**15)
    assert not CppAnnealer(matrix, Clock(), Random(0)).ready
    assert not LopAnnealer(np.triu(matrix) - np.tril(matrix), Clock(), Random(0)).ready


def test_heavier_orders_are_visited_more_often():
    # Not exactly Boltzmann's law: an item's own place is offered twice, before and after itself.
    matrix = np.array([[0, 9, 2], [0, 0, 5], [4, 0, 0]])
    instance, clock = nb.Lop(matrix), Clock(10**9)
    annealer = LopAnnealer(instance.margins, clock, Random(0))
    annealer.load([0, 1, 2])
    visits = dict.fromkeys(itertools.permutations(range(3)), 0)
    for _ in range(4000):
        with clock.share(18):
            annealer.cool(4, 4)
        visits[tuple(annealer.solution().tolist())] += 1
    assert (
        np.corrcoef(np.log(list(visits.values())), list(map(instance.value, visits)))[0, 1] > 0.97
    )


@pytest.mark.parametrize(("kind", "make"), [(LopAnnealer, margins), (CppAnnealer, weights)])
def test_misuse_is_refused(kind, make):
    annealer = kind(make(5), Clock(100), Random(0))
    for wrong in ([0, 1], [0, 1, 2, 3, 5], [-1, 0, 1, 2, 3]):
        with pytest.raises(ValueError, match="not a solution"):
            annealer.load(wrong)
    with pytest.raises(RuntimeError, match="no solution"):
        annealer.cool(2, 1)
    with pytest.raises(RuntimeError, match="not ready"):
        kind(0 * make(5), Clock(100), Random(0)).load(range(5))
