"""Late acceptance hill climbing."""

import math
from typing import Annotated

from msgspec import Meta

from noisebench.kernels.baselines.loops import accept_late
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.methods.base.calibration import default_rates
from noisebench.methods.base.method import method
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.run import Run

_LONGEST = 10**7  # entries of the history, which then takes 80 MB
_GROWTH = 4  # of the length, from one pilot search to the next
_LEAST_RATIO = 8  # of the length that fits the budget to that of a pilot search
_USUAL_LENGTH = 10  # for each item; a budget that allows more is split between several searches
_START_RATE = 0.6  # of the calibrated first temperature
_START_SWEEPS = 3
_AIM = 0.9  # the part of the remaining budget that searches are to take until they converge
_DESCENT_SHARE = 0.02


class LahcParams(SearchParams, frozen=True, kw_only=True):
    """The parameters of `lahc`."""

    length: Annotated[
        Annotated[int, Meta(ge=1, le=_LONGEST)] | None,
        Meta(description="of the history; fitted to the budget if left out"),
    ] = None


@method("lahc", revision=2)
def lahc(run: Run, params: LahcParams) -> None:
    """Accepts a random move that is no worse, or that leads below the cost of `length` trials ago.

    Late acceptance hill climbing, as in Burke and Bykov (2017, "The late acceptance hill-climbing
    heuristic"). The history starts full of the first cost, and an entry is only ever lowered.
    With a `length`, that one search spends the whole budget.

    A longer history gives better solutions, but the search takes longer to converge, about in
    proportion. So without a `length`, short pilot searches first measure how long, inside the
    budget. A search counts as converged when the last 2% of its trials, and at least two sweeps,
    have brought no improvement. One or several searches then take a length that fits what is left,
    and the last 2% of the budget is for a descent.

    From a random solution, most of a search would pass before its solutions are any good. So
    without a `length`, each starts from a solution of middling cost: a new local optimum, after
    three sweeps under Metropolis's rule at 0.6 of the first temperature that `sa` would choose.
    `details` has the greatest `length`.
    """
    search = run.search(params)
    if params.length:
        accept_late(search, params.length)
        return
    with run.clock.share((1 - _DESCENT_SHARE) * run.clock.left):
        run.details["length"] = _fit_to_budget(run, search)
    search.restore_best()
    search.descend()
    accept_late(search, 1)


def _fit_to_budget(run: Run, search: Neighbourhood) -> int:
    """Searches again and again with lengths that fit the budget, and returns the greatest."""
    clock, start = run.clock, None if run.started_at_random else search.solution()
    rate = _START_RATE * default_rates(run, search, "logarithmic")[0]
    greatest = length = max(1, search.items)
    planned = 0.0  # the length after the pilot searches
    while search.moves:
        search.walk(_START_SWEEPS * search.moves, "logarithmic", rate)
        began = clock.used
        if not accept_late(search, length, max(2 * search.moves, length)) or clock.exhausted:
            break
        used = clock.used - began
        search.randomise() if start is None else search.load(start)
        search.descend()
        fitting = _AIM * length * clock.left / max(used, 1e-9)
        if not planned and fitting > _LEAST_RATIO * _GROWTH * length and length < _LONGEST:
            length *= _GROWTH
        else:
            # A larger budget buys both longer searches and more of them.
            planned = planned or max(1, math.sqrt(fitting * _USUAL_LENGTH * search.items))
            length = int(fitting / max(1, round(fitting / planned)))
        length = min(max(length, 1), _LONGEST)
        greatest = max(greatest, length)
    return greatest
