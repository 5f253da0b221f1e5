"""Huge weights forbid or force a choice, and must not spoil the search among the other choices."""

from functools import cache
from statistics import median

import numpy as np
import pytest

import noisebench as nb
from noisebench.methods.registry import all_methods
from noisebench.problems.generators import generate
from noisebench.problems.penalties import largest_ordinary

pytestmark = pytest.mark.slow

PLAIN = {
    "tsp": generate("tsp-uniform", {"n": 50, "size": 1000, "rounding": "nearest"}),
    "real tsp": generate("tsp-uniform", {"n": 50}),
    "atsp": nb.Atsp(generate("atsp-random", {"n": 30}).matrix + 500),
    "lop": generate("lop-random", {"n": 35}),
    "cpp": generate("cpp-random", {"n": 40}),
}
PARAMS = {"noisy-sa": {"sigma": 0}}


@cache
def with_penalties(name, share, size):
    """The instance with penalties that its best solution keeps clear of, and that solution."""
    plain = PLAIN[name]
    best = np.array(nb.solve(plain, "auto", "3000NS").solution)
    if plain.problem == "lop":
        unused = np.argsort(best)[:, None] > np.argsort(best)
    elif plain.problem == "cpp":
        unused = (best[:, None] == best) == (size < 0)  # a negative penalty forces a pair together
    else:
        unused = np.ones((plain.n, plain.n), bool)
        unused[best, np.roll(best, -1)] = False
    np.fill_diagonal(unused, False)
    cells = np.argwhere(np.triu(unused & unused.T) if plain.symmetric else unused)
    rows, columns = np.random.default_rng(0).permutation(cells)[: 1 + int(share * len(cells))].T
    matrix = plain.matrix.copy()
    matrix[rows, columns] = size if plain.sense == "min" else -size
    if plain.symmetric:
        matrix[columns, rows] = matrix[rows, columns]
    return type(plain)(matrix), best


@cache
def median_gap(name, method, share=0.0, size=0):
    """In % of the value without penalties."""
    instance, best = with_penalties(name, share, size or 10**9)
    instance = instance if size else PLAIN[name]
    budget = "30NS" if method == "auto" and "tsp" in name else "200NS"  # its trials take longer
    values = [
        nb.solve(instance, method, budget, s, **PARAMS.get(method, {})).value for s in range(15)
    ]
    return 100 * abs(median(values) - instance.value(best)) / PLAIN[name].value(best)


@pytest.mark.parametrize(
    ("method", "name"),
    [
        (method.name, name)
        for method in all_methods().values()
        for name, instance in PLAIN.items()
        if not method.needs_time and instance.problem in (method.problems or [instance.problem])
        # These stop at the first local optimum, which may well hold a penalty. They have no rate.
        if method.name not in ("descent", "rls", "ea")
    ],
)
def test_a_method_does_about_as_well_with_penalties_as_without(method, name):
    allowed = 2 * median_gap(name, method) + 3
    cases = [(0, 10**9), (0, 10**6), (0.1, 10**9), *([(0, -(10**9))] if name == "cpp" else [])]
    for share, size in cases:
        assert median_gap(name, method, share, size) <= allowed, (share, size)


@pytest.mark.parametrize("method", ["sa", "noisy-sa"])
def test_temperatures_from_acceptance_probabilities_ignore_penalties(method):
    penalised, _ = with_penalties("tsp", 0.02, 10**9)
    plain, other = (
        nb.solve(instance, method, "300NS", p_start=0.5, p_end=1e-20).details
        for instance in (PLAIN["tsp"], penalised)
    )
    for key in ("t_start", "t_end"):
        assert other[key] == pytest.approx(plain[key], rel=0.2)


def test_ordinary_weights_have_no_penalties():
    random = np.random.default_rng(0)
    twins = np.concatenate([random.random(900), 1e-9 * random.random(100)])
    for sizes in (
        random.random(1000),
        random.lognormal(0, 3, 5000),
        twins,
        np.zeros(9),
        np.ones(1),
    ):
        assert largest_ordinary(sizes) == np.inf
