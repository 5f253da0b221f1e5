"""The (1+1) evolutionary algorithm."""

import math
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta

from noisebench.kernels.evolution import evolve
from noisebench.methods.base.method import method
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.run import Run

Zero = Literal["substitute", "plus-one"]


class EaParams(SearchParams, frozen=True, kw_only=True):
    """The parameters of `ea`."""

    rate: Annotated[
        float, Meta(ge=0, le=100, description="λ, the mean of the Poisson number of moves")
    ] = 1.0
    zero: Annotated[
        Zero, Meta(description="substitute turns a count of 0 into 1; plus-one adds 1 to any count")
    ] = "substitute"


@method("ea", revision=3)
def ea(run: Run, params: EaParams) -> None:
    """Makes a Poisson number of random moves in a row, and keeps the result if it is no worse.

    The (1+1) evolutionary algorithm of Burup (2015, Figure 3.4), with the defaults chosen in its
    §5.3.2. A mutant is one trial, however many moves it takes. It is rejected if it draws a move
    that does not exist, such as a lone vertex's transfer to a new cluster.

    Details: `mutants` counts those of one move, of two moves, and so on.
    """
    counts = evolve(run.search(params), chances(params.rate, params.zero))
    run.details["mutants"] = np.trim_zeros(counts, "b").tolist()


def chances(rate: float, zero: Zero) -> list[float]:
    """The probabilities of one move, two moves and so on, as far as a random number resolves.

    >>> [round(chance, 3) for chance in chances(1, "substitute")[:3]]
    [0.736, 0.184, 0.061]
    """
    poisson = [math.exp(-rate)]
    while len(poisson) <= rate or poisson[-1] > 2**-60:
        poisson.append(poisson[-1] * rate / len(poisson))
    return poisson if zero == "plus-one" else [poisson[0] + poisson[1], *poisson[2:]]
