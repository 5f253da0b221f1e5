"""Default noise rates, measured on the instance inside the run's budget."""

import math
from typing import Literal

import numpy as np

from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.methods.base.run import Run

Law = Literal["uniform", "logarithmic", "gaussian", "logistic", "threshold"]

# The first rate of each law, in units of roughness. These did best over tours, orders and
# partitions together, in sweeps by factors of two at a few hundred NS.
_FIRST_RATE = {
    "uniform": 2.0,
    "threshold": 1.2,
    "gaussian": 0.9,
    "logarithmic": 0.75,
    "logistic": 0.75,
}
# What is left of a rate after the 35 decreases of Charon and Hudry's annealing.
GEOMETRIC_FALL = 0.925**35
_SAMPLED_ITEMS = 128


def roughness(run: Run, search: Neighbourhood) -> float:
    """Descends, then finds the cost within which an average item has a few ways uphill.

    The instance says how many are a few. The descent may take the whole budget: away from a
    local optimum the measure is far too high, and noise would only undo what the descent gained.
    """
    clock, few = run.clock, run.instance.cheap_moves()
    search.descend()
    kept = math.ceil(few * _SAMPLED_ITEMS)
    rows, dropped = [], 0
    with clock.share(clock.total / 10):
        for item in _some_items(run, search.items):
            if clock.exhausted:
                break
            deltas = search.weigh_item(item)
            if len(deltas) > 8 * kept:  # only the cheapest can matter, and memory stays small
                deltas = deltas[deltas > 0]
                dropped += max(0, len(deltas) - kept)
                deltas = np.partition(deltas, kept)[:kept] if len(deltas) > kept else deltas
            rows.append(deltas)
    costs = np.concatenate(rows) if rows else np.empty(0)
    costs = costs[costs > 0]
    if not len(costs):  # a flat landscape, or a budget too small to tell
        return 1.0
    rank = min(int(few * len(rows)), (len(costs) + dropped) // 2, len(costs) - 1)
    return float(np.partition(costs, rank)[rank])


def _some_items(run: Run, items: int) -> list[int]:
    if items > 16 * _SAMPLED_ITEMS:  # repeats are then rare, and a permutation may not fit memory
        return [run.random.below(items) for _ in range(_SAMPLED_ITEMS)]
    sample: list[int] = run.random.permutation(items)[:_SAMPLED_ITEMS].tolist()
    return sample


def default_rates(run: Run, search: Neighbourhood, law: Law) -> tuple[float, float]:
    """A good first rate, and the last one of a geometric schedule."""
    high = _FIRST_RATE[law] * roughness(run, search)
    return high, high * GEOMETRIC_FALL
