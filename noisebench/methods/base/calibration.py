"""Default noise rates, measured on the instance inside the run's budget.

They come from the uphill deltas at a local optimum, which are the moves by which a search can leave
it, and from how much the costs of local optima differ.
"""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from noisebench.kernels.calibration import low_uphill_delta
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.methods.base.geometric import GEOMETRIC_FALL
from noisebench.methods.base.run import Run
from noisebench.problems.penalties import without_penalties
from noisebench.problems.protocols.tuning import uphill_moves_per_item

Law = Literal["uniform", "logarithmic", "gaussian", "logistic", "threshold"]

# The first rate of each law, in units of `uphill_scale`. These did best over tours, orders and
# partitions together, in sweeps by factors of two at a few hundred NS.
_FIRST_RATE = {
    "uniform": 2.0,
    "threshold": 1.2,
    "gaussian": 0.9,
    "logarithmic": 0.75,
    "logistic": 0.75,
}
# How many items each measure samples.
_ITEMS_FOR_SCALE, _ITEMS_FOR_SMALLEST, _ITEMS_FOR_PENALTIES = 128, 48, 8

# The descents that measure the spread of local optima: their number, and the shares of the budget
# for all and for one.
_LEAST_DESCENTS, _MOST_DESCENTS = 4, 12
_DESCENTS_SHARE, _LONGEST_DESCENT = 0.12, 0.07
# The spread on evenly weighted instances, in units of `uphill_scale`, and how the best rate grows
# with it in the same sweeps.
_USUAL_SPREAD, _EXPONENT, _LARGEST_FACTOR = 0.38, 1.5, 16.0
_HARMLESS_FACTOR = 1.5  # up to this, the last rate of a geometric schedule rises with the first
_PENALISED = 100  # a local optimum that is so much worse than the best has kept a penalty


class Calibration(NamedTuple):
    """What was measured at a local optimum: its `uphill_scale`, and the `_spread_factor`."""

    scale: float
    factor: float

    def first_rate(self, law: Law) -> float:
        """A good first rate for a law."""
        return _FIRST_RATE[law] * self.scale * self.factor

    def last_rate(self, law: Law) -> float:
        """The last rate of a geometric schedule.

        It is the usual share of the first, unless that was raised so much that the light items
        would never come to rest.
        """
        return self.first_rate(law) * GEOMETRIC_FALL / max(1.0, self.factor / _HARMLESS_FACTOR)


def calibrate(run: Run, search: Neighbourhood, descent: float) -> Calibration:
    """Measures a search that is at a local optimum, which took `descent` of the budget."""
    scale = uphill_scale(run, search)
    return Calibration(scale, _spread_factor(run, search, scale, descent))


def default_rates(run: Run, search: Neighbourhood, law: Law) -> tuple[float, float]:
    """A good first rate for a law, and the last one of a geometric schedule.

    The search first descends, which may take the whole budget: away from a local optimum the
    measures are far too high, and noise would only undo what the descent gained.
    """
    began = run.clock.used
    search.descend()
    calibration = calibrate(run, search, run.clock.used - began)
    if search.moves:
        run.end_preparation()
    return calibration.first_rate(law), calibration.last_rate(law)


def _spread_factor(run: Run, search: Neighbourhood, scale: float, descent: float) -> float:
    """By how much the rate must exceed what the uphill deltas suggest, judged from a few descents.

    Where weights differ widely in size, as on clustered tours, the light items have the smallest
    uphill deltas, but the heavy ones decide the cost. That shows in the standard deviation of the
    costs of local optima. Divided by √items, it is the size of what a descent gets wrong at an
    average item, with the heavy ones counting most. The search ends where it began.

    Args:
        run: The run. If its budget has no room for four descents, the factor is 1.
        search: Its search, at a local optimum.
        scale: The `uphill_scale` there.
        descent: The budget that it took to get there.
    """
    clock = run.clock
    longest, end = _LONGEST_DESCENT * clock.total, clock.used + _DESCENTS_SHARE * clock.total
    if descent > longest or clock.exhausted or not search.moves:
        return 1.0
    optimum, costs = search.solution(), [search.cost] if run.started_at_random else []
    while len(costs) < _LEAST_DESCENTS or (len(costs) < _MOST_DESCENTS and clock.used < end):
        with clock.share(longest):
            search.randomise()
            if not search.descend() or not search.moves:
                break
        costs.append(search.cost)
    search.load(optimum)
    lowest = min(costs, default=0)
    excess = np.array([(cost - lowest) / scale for cost in costs]) / math.sqrt(search.items)
    excess = excess[excess < _PENALISED]
    if len(excess) < _LEAST_DESCENTS:
        return 1.0
    factor = (float(np.std(excess, ddof=1)) / _USUAL_SPREAD) ** _EXPONENT
    return min(max(factor, 1.0), _LARGEST_FACTOR)


def uphill_scale(run: Run, search: Neighbourhood) -> float:
    """The delta below which an average item has a few uphill moves, at a local optimum.

    The instance says how many are a few.
    """
    few = uphill_moves_per_item(run.instance)
    rows = _deltas_of(search, _some_items(run, search.items), run.clock.total / 10)
    # There is no uphill delta on a flat landscape, or if the budget is too small to tell.
    return low_uphill_delta(rows, few, math.ceil(few * _ITEMS_FOR_SCALE)) or 1.0


def smallest_uphill_deltas(run: Run, search: Neighbourhood) -> list[float]:
    """Descends, and returns the smallest uphill delta of each of some items, in rising order."""
    search.descend()
    items = run.random.permutation(search.items)[:_ITEMS_FOR_SMALLEST].tolist()
    # With real weights, a tiny delta may be a tie that was rounded.
    tie = 1e-14 * abs(search.cost) if search.cost != int(search.cost) else 0
    rows = (deltas[deltas > tie] for deltas in _deltas_of(search, items, run.clock.left / 8))
    return sorted(float(row.min()) for row in rows if len(row))


def unpenalised_share(run: Run, search: Neighbourhood) -> float:
    """The share of the moves that neither add nor remove a penalty, judged from a few items."""
    items = [run.random.below(search.items) for _ in range(_ITEMS_FOR_PENALTIES)]
    rows = [row[:: 1 + len(row) // 500] for row in _deltas_of(search, items, run.clock.total / 50)]
    sizes = np.abs(np.concatenate([np.empty(0), *rows]))
    return len(without_penalties(sizes)) / len(sizes) if len(sizes) else 1.0


def _deltas_of(
    search: Neighbourhood, items: list[int], amount: float
) -> Iterator[NDArray[np.float64]]:
    """Yields the deltas of all the moves of each item, for as long as `amount` of budget lasts."""
    with search.clock.share(amount):
        for item in items:
            if search.clock.exhausted:
                return
            yield search.weigh_item(item)


def _some_items(run: Run, items: int) -> list[int]:
    if items > 16 * _ITEMS_FOR_SCALE:  # repeats are then rare, and a permutation may not fit memory
        return [run.random.below(items) for _ in range(_ITEMS_FOR_SCALE)]
    sample: list[int] = run.random.permutation(items)[:_ITEMS_FOR_SCALE].tolist()
    return sample
