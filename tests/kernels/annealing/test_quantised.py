"""The quantised annealers of linear orders and of partitions."""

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


@pytest.mark.parametrize("n", [2, 3, 17, 63, 64, 65, 128, 200, 600])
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
        # The cooling goes low enough for the annealer of orders to change to 32 bits.
        plain = cooled(kind, matrix, 3 * size, size / 10**5, 30 * n * n, "portable")
        for path in (None, "avx2"):
            found = cooled(kind, matrix, 3 * size, size / 10**5, 30 * n * n, path)
            assert found.tolist() == plain.tolist()


@pytest.mark.parametrize("unit", [1, 1e-9, 10**12])
def test_a_hidden_order_is_found(unit):
    rank = np.random.default_rng(0).permutation(150)
    found = cooled(LopAnnealer, np.sign(rank - rank[:, None]) * unit, unit, unit / 50, 10**7)
    # Two neighbours that move at once can choose the same place, and then change places.
    assert np.abs(rank[found] - np.arange(150)).sum() <= 2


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


@pytest.mark.parametrize(("chain", "narrow"), [(8, True), (10**4, False)])
def test_an_item_visits_places_by_boltzmanns_law(chain, narrow):
    """Items 1 to 120 keep their order. Item 0 gains 1 by following each 40 more of them."""
    matrix = np.triu(np.full((121, 121), chain), 1)
    matrix[0] = 0
    matrix[0, [40, 80]] = -1
    clock = Clock(10**12)
    annealer = LopAnnealer(matrix - matrix.T, clock, Random(0))
    assert (annealer.narrow_from <= 1) == narrow
    annealer.load(np.arange(121))
    visits = np.zeros(3)
    for _ in range(3000):
        with clock.share(121 * 120):
            annealer.cool(1, 1)
        position = annealer.solution().argsort()
        visits[np.count_nonzero(position[0] > position[[40, 80]])] += 1
    law = np.exp([0, 1, 2])
    assert visits / 3000 == pytest.approx(law / law.sum(), abs=0.04)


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
