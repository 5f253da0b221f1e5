"""Complete graphs and tournaments with random whole weights.

The families are those of §5.1 of Charon and Hudry's "Self-tuning of the noising methods". Its
partitions minimise, so their weights have the opposite sign here.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from noisebench.problems.atsp.instance import Atsp
from noisebench.problems.cpp.instance import Cpp
from noisebench.problems.families.draws import Draws
from noisebench.problems.families.family import ITEMS, SEED, Family, Parameter, ParamFault
from noisebench.problems.lop.ballots import Ballots
from noisebench.problems.lop.instance import Lop
from noisebench.problems.tsp.instance import Tsp

Matrix = NDArray[np.int64]


def _symmetric(draws: Draws, purpose: str, n: int, low: int, high: int) -> Matrix:
    """One uniform whole number for each pair."""
    lower = np.zeros((n, n), np.int64)
    lower[np.tri(n, k=-1, dtype=bool)] = draws.integers(purpose, low, high, n * (n - 1) // 2)
    return lower + lower.T


def _random(draws: Draws, n: int, low: int, high: int) -> Matrix:
    return _symmetric(draws, "weights", n, low, high)


def _banded(draws: Draws, n: int, width: int) -> Matrix:
    """Weights that rise strictly with the distance between two numbers around a ring of n."""
    apart = np.abs(np.arange(n)[:, None] - np.arange(n))
    weights: Matrix = (np.minimum(apart, n - apart) - 1) * width + _random(draws, n, 1, width)
    return weights


def _tournament(draws: Draws, weights: Matrix) -> Lop:
    """Each pair's weight on one of its two arcs, by the toss of a coin."""
    n = len(weights)
    return Lop(weights * (_symmetric(draws, "arcs", n, 0, 1) == np.tri(n, dtype=bool)))


def votes(draws: Draws, n: int, voters: int, bias: float) -> Ballots:
    """Each voter ranks by a blend of a merit that all share and a uniform taste of their own."""
    merit = bias * draws.shuffle("merit", n) / n
    above = np.zeros((n, n), np.int64)
    for voter in range(voters):
        score = merit + (1 - bias) * draws.uniform(f"voter {voter}", n)
        above += score[:, None] > score
    return Ballots(above, voters=voters)


def cpp_random(draws: Draws, n: int, low: int, high: int) -> Cpp:
    return Cpp(_random(draws, n, low, high))


def cpp_banded(draws: Draws, n: int, width: int) -> Cpp:
    """Centred on zero: with weights of one sign, the best partition is trivial."""
    return Cpp((n // 2 * width + 1) // 2 - _banded(draws, n, width))


def _range(low: int, high: int) -> dict[str, Parameter]:
    return {
        "n": ITEMS,
        "low": Parameter("the lowest weight", int, low, low=-(10**9)),
        "high": Parameter("the highest weight", int, high, low=-(10**9)),
        "seed": SEED,
    }


def _ordered(values: Mapping[str, Any]) -> Iterator[ParamFault]:
    if values["low"] > values["high"]:
        yield "low", f"low ({values['low']}) must not be above high ({values['high']})"


_BANDS = {
    "n": ITEMS,
    "width": Parameter("how many weights each band holds", int, 10, low=1, high=10**6),
    "seed": SEED,
}

FAMILIES = {
    "tsp-random": Family(
        "tsp",
        "uniform whole weights, which need not be distances",
        lambda draws, **values: Tsp(_random(draws, **values)),
        _range(1, 100),
        _ordered,
    ),
    "tsp-banded": Family(
        "tsp",
        "weights that rise, band by band, with the distance around a ring",
        lambda draws, **values: Tsp(_banded(draws, **values)),
        _BANDS,
    ),
    "atsp-random": Family(
        "atsp",
        "uniform whole weights, drawn for each direction",
        lambda draws, n, low, high: Atsp(draws.integers("arcs", low, high, n * n).reshape(n, n)),
        _range(1, 1000),
        _ordered,
    ),
    "lop-random": Family(
        "lop",
        "a random tournament with uniform whole weights",
        lambda draws, **values: _tournament(draws, _random(draws, **values)),
        _range(1, 100),
        _ordered,
    ),
    "lop-slater": Family(
        "lop",
        "a random tournament whose arcs all weigh 1",
        lambda draws, n: _tournament(draws, np.ones((n, n), np.int64)),
        {"n": ITEMS, "seed": SEED},
    ),
    "lop-votes": Family(
        "lop",
        "the ballots of voters who lean towards one hidden order",
        votes,
        {
            "n": ITEMS,
            "voters": Parameter("the number of ballots", int, 25, low=1, high=10**6),
            "bias": Parameter("0 for random ballots, 1 for unanimity", float, 0.1, high=1),
            "seed": SEED,
        },
    ),
    "lop-banded": Family(
        "lop",
        "a random tournament with the weights of tsp-banded",
        lambda draws, **values: _tournament(draws, _banded(draws, **values)),
        _BANDS,
    ),
    "cpp-random": Family("cpp", "uniform whole weights", cpp_random, _range(-100, 100), _ordered),
    "cpp-banded": Family(
        "cpp",
        "weights that fall, band by band, with the distance around a ring",
        cpp_banded,
        _BANDS,
    ),
}
