"""Families of linear ordering instances: random tournaments and elections.

The tournaments are those of §5.1 of Charon and Hudry's "Self-tuning of the noising methods".
"""

from typing import Annotated

import numpy as np
from msgspec import Meta

from noisebench.problems.families.draws import Draws
from noisebench.problems.families.family import Family, FamilyParams, Seed, Vertices
from noisebench.problems.families.matrices import (
    BandedParams,
    Matrix,
    RangeParams,
    banded_weights,
    symmetric_weights,
)
from noisebench.problems.lop.ballots import Ballots
from noisebench.problems.lop.instance import Lop


class SlaterParams(FamilyParams, frozen=True, kw_only=True):
    """The parameters of `lop-slater`."""

    n: Vertices
    seed: Seed = 0


class VotesParams(FamilyParams, frozen=True, kw_only=True):
    """The parameters of `lop-votes`."""

    n: Vertices
    voters: Annotated[int, Meta(ge=1, le=10**6, description="the number of ballots")] = 25
    bias: Annotated[
        float, Meta(ge=0, le=1, description="0 for random ballots, 1 for unanimity")
    ] = 0.1
    seed: Seed = 0


def tournament(draws: Draws, weights: Matrix) -> Lop:
    """A tournament that puts each pair's weight on one of its two arcs, by the toss of a coin."""
    n = len(weights)
    return Lop(weights * (symmetric_weights(draws, n, 0, 1, "arcs") == np.tri(n, dtype=bool)))


def votes(draws: Draws, n: int, voters: int, bias: float) -> Ballots:
    """An election whose voters blend a merit that all share with a uniform taste of their own."""
    merit = bias * draws.shuffle("merit", n) / n
    above = np.zeros((n, n), np.int64)
    for voter in range(voters):
        score = merit + (1 - bias) * draws.uniform(f"voter {voter}", n)
        above += score[:, None] > score
    return Ballots(above, voters=voters)


FAMILIES = {
    "lop-random": Family(
        "a random tournament with uniform whole weights",
        lambda draws, **values: tournament(draws, symmetric_weights(draws, **values)),
        RangeParams,
    ),
    "lop-slater": Family(
        "a random tournament whose arcs all weigh 1",
        lambda draws, n: tournament(draws, np.ones((n, n), np.int64)),
        SlaterParams,
    ),
    "lop-votes": Family(
        "the ballots of voters who lean towards one hidden order", votes, VotesParams
    ),
    "lop-banded": Family(
        "a random tournament with the weights of tsp-banded",
        lambda draws, **values: tournament(draws, banded_weights(draws, **values)),
        BandedParams,
    ),
}
