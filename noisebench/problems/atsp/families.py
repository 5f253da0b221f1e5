"""Families of asymmetric travelling salesman instances."""

from noisebench.problems.atsp.instance import Atsp
from noisebench.problems.families.draws import Draws
from noisebench.problems.families.family import Family
from noisebench.problems.families.matrices import Highest, RangeParams


class AtspRandomParams(RangeParams, frozen=True, kw_only=True):
    """The parameters of `atsp-random`."""

    high: Highest = 1000


def random_arcs(draws: Draws, n: int, low: int, high: int) -> Atsp:
    """An instance with an independent uniform weight on each arc."""
    return Atsp(draws.integers("arcs", low, high, n * n).reshape(n, n))


FAMILIES = {
    "atsp-random": Family(
        "uniform whole weights, drawn for each direction", random_arcs, AtspRandomParams
    )
}
