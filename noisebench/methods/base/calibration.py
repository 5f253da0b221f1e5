"""Default noise rates, measured on the instance inside the run's budget.

They come from the uphill deltas at a local optimum: the moves by which a search can leave it.
"""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.methods.base.geometric import GEOMETRIC_FALL
from noisebench.methods.base.run import Run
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
_ITEMS_FOR_SCALE, _ITEMS_FOR_SMALLEST = 128, 48  # how many items each measure samples


def default_rates(run: Run, search: Neighbourhood, law: Law) -> tuple[float, float]:
    """A good first rate for a law, and the last one of a geometric schedule. The search moves."""
    first = _FIRST_RATE[law] * uphill_scale(run, search)
    return first, first * GEOMETRIC_FALL


def uphill_scale(run: Run, search: Neighbourhood) -> float:
    """Descends, and returns the delta below which an average item has a few uphill moves.

    The instance says how many are a few. The descent may take the whole budget: away from a
    local optimum the measure is far too high, and noise would only undo what the descent gained.
    """
    few = uphill_moves_per_item(run.instance)
    search.descend()
    kept = math.ceil(few * _ITEMS_FOR_SCALE)
    rows, dropped = [], 0
    for deltas in _deltas_of(search, _some_items(run, search.items), run.clock.total / 10):
        if len(deltas) > 8 * kept:  # only the smallest can matter, and memory stays small
            deltas = deltas[deltas > 0]
            dropped += max(0, len(deltas) - kept)
            deltas = np.partition(deltas, kept)[:kept] if len(deltas) > kept else deltas
        rows.append(deltas)
    uphill = np.concatenate(rows) if rows else np.empty(0)
    uphill = uphill[uphill > 0]
    if not len(uphill):  # a flat landscape, or a budget too small to tell
        return 1.0
    rank = min(int(few * len(rows)), (len(uphill) + dropped) // 2, len(uphill) - 1)
    return float(np.partition(uphill, rank)[rank])


def smallest_uphill_deltas(run: Run, search: Neighbourhood) -> list[float]:
    """Descends, and returns the smallest uphill delta of each of some items, in rising order."""
    search.descend()
    items = run.random.permutation(search.items)[:_ITEMS_FOR_SMALLEST].tolist()
    # With real weights, a tiny delta may be a tie that was rounded.
    tie = 1e-14 * abs(search.cost) if search.cost != int(search.cost) else 0
    rows = (deltas[deltas > tie] for deltas in _deltas_of(search, items, run.clock.left / 8))
    return sorted(float(row.min()) for row in rows if len(row))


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
