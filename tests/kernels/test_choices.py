"""The vector code of the semi-exhaustive exploration chooses as the plain definition does."""

import numpy as np
import pytest
from scipy import stats

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from tests.support.twins import instance_of, random_instance, search_on

NOISES = {
    "uniform": lambda random, size: random.uniform(-1, 1, size),
    "logarithmic": lambda random, size: -random.exponential(size=size),
    "logistic": lambda random, size: random.logistic(size=size),
    "gaussian": lambda random, size: random.normal(size=size),
}
# These weights need each type that the kernels have for their tables.
FACTORS = {
    "small": 1,
    "tied": 1,
    "short": 3,
    "mixed": 300,
    "int32": 10**4,
    "int64": 2**40,
    "real": 0.37,
}


def scaled_instance(problem, n, kind):
    matrix = random_instance(problem, n).matrix
    return instance_of(problem, matrix // 60 if kind == "tied" else matrix * FACTORS[kind])


def search_at(instance, solution, seed=0):
    """A search at a solution, and the item of its first choice. Items then follow their numbers."""
    search = instance.neighbourhood(instance.neighbourhoods()[0], Clock(), Random(seed))
    search.set_scan_order(np.arange(instance.n))
    search.load(solution)
    random = Random(seed)
    random.exponential()  # a new search draws its first tail gap, and loading then draws the item
    return search, random.below(instance.n)


def deltas_of(search, item):
    return np.array([search.weigh(item, option) for option in range(search.count_options(item))])


@pytest.mark.parametrize("kind", FACTORS)
@pytest.mark.parametrize("n", [3, 16, 53])
@pytest.mark.parametrize("problem", ["lop", "cpp"])
def test_choices_under_a_threshold_are_the_plain_ones(problem, n, kind):
    instance = scaled_instance(problem, n, kind)
    start = search_on(instance).solution()
    (fast, first), (plain, _) = search_at(instance, start), search_at(instance, start)
    for threshold in (0.31 * float(instance.matrix.max()), 1e-3):
        trials = 0
        for item in (first + np.arange(2 * n)) % n:
            deltas = deltas_of(plain, item)
            trials += len(deltas)
            if deltas.min() < threshold:
                plain.move(item, deltas.argmin())
        fast.walk(trials, "threshold", threshold, "semi-exhaustive")
        assert fast.solution().tolist() == plain.solution().tolist()
        assert (fast.cost, fast.clock.accepted) == (plain.cost, plain.clock.accepted)


def data_noises(problem, solution, item, random, size):
    """One uniform noise for each pair of the item with another, summed for each of its moves."""
    pairs = random.uniform(-1, 1, (size, len(solution)))
    if problem == "lop":
        here = solution.tolist().index(item)
        left = pairs[:, :here][:, ::-1].cumsum(axis=1)[:, ::-1]
        return np.hstack([left, pairs[:, here + 1 :].cumsum(axis=1)])
    pairs[:, item] = 0
    sums = pairs @ (solution[:, None] == np.arange(solution.max() + 1))
    own = solution[item]
    return sums * (np.arange(sums.shape[1]) != own) + sums[:, [own]]


@pytest.mark.parametrize("law", [*NOISES, "data"])
@pytest.mark.parametrize(
    ("problem", "kind", "settled"),
    [("lop", "small", 0), ("lop", "real", 0), ("cpp", "small", 0), ("cpp", "real", 2000)],
)
def test_an_item_chooses_each_move_as_often_as_the_definition_has_it(problem, kind, settled, law):
    instance, random, rounds = scaled_instance(problem, 45, kind), np.random.default_rng(0), 4000
    search = search_on(instance)
    search.descend()
    search.load(search.solution())
    start, rate = search.solution(), FACTORS[kind] * (70 if law != "uniform" else 250)
    search, _ = search_at(instance, start)
    chosen, expected = [], []
    cost = search.cost
    for _ in range(rounds):
        # Many choices without a move make a partition's next one that of a block.
        search.load(start)
        search.walk(settled, "uniform", 1e-6)
        search.load(start)
        accepted = search.clock.accepted
        search.walk(1, law, rate)
        chosen += [search.cost - cost] * (search.clock.accepted - accepted)
    search.load(start)
    for item in range(instance.n):
        deltas = deltas_of(search, item)
        if law == "data":
            noises = data_noises(problem, start, item, random, rounds)
        else:
            noises = NOISES[law](random, (rounds, len(deltas)))
        noised = deltas + rate * noises
        expected += deltas[noised.argmin(axis=1)][noised.min(axis=1) < 0].tolist()
    share = len(expected) / (rounds * instance.n)
    assert 0.05 < share < 0.99
    assert stats.binomtest(len(chosen), rounds, share).pvalue > 1e-4
    assert stats.ks_2samp(np.round(chosen, 6), np.round(expected, 6), method="asymp").pvalue > 1e-4
