"""The noising scheme of Charon and Hudry (2000, Figures 1 and 2; 2001, Appendix A)."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta, Struct

from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.schedule import Schedule
from noisebench.methods.base.calibration import Law, default_rates
from noisebench.methods.base.geometric import GEOMETRIC_FALL
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.run import Run
from noisebench.parameters import ParamFault

HIGHEST_RATE = 1e300  # any above it would accept the same moves, and could overflow

Exploration = Literal["systematic", "random", "semi-exhaustive", "exhaustive"]
Scale = Literal["absolute", "max-weight", "mean-weight", "calibrated"]
Rate = Annotated[float, Meta(ge=0)]
Positive = Annotated[float, Meta(gt=0)]

ExplorationField = Annotated[
    Exploration | None,
    Meta(description="how moves are tried; by default the neighbourhood's usual way"),
]
ScaleField = Annotated[
    Scale,
    Meta(
        description="the unit of given rates and temperatures: 1, the largest or the mean absolute "
        "weight, or the first one that calibration finds"
    ),
]
RestartsField = Annotated[
    Annotated[int, Meta(ge=0)] | Literal["sqrt"],
    Meta(description="how many returns to the best solution; sqrt is √(budget / NS)"),
]


class RateParams(SearchParams, frozen=True, kw_only=True):
    """The parameters of a method whose noise rate falls from r_max to r_min."""

    r_max: Annotated[Rate | None, Meta(description="first noise rate; calibrated if left out")] = (
        None
    )
    r_min: Annotated[Rate | None, Meta(description="last noise rate; by default 0")] = None

    def faults(self) -> Iterator[ParamFault]:
        if self.r_max is not None and self.r_min is not None and self.r_min > self.r_max:
            yield "r_min", f"r_min ({self.r_min:g}) must not exceed r_max ({self.r_max:g})"


class ScaledRateParams(RateParams, frozen=True, kw_only=True):
    """The parameters of a method whose rates are costs, which may be relative to the instance."""

    scale: ScaleField = "absolute"


def rate_range(
    run: Run,
    search: Neighbourhood,
    law: Law,
    high: float | None,
    low: float | None,
    is_geometric: bool = False,
    scale: Scale = "absolute",
) -> tuple[float, float]:
    """The absolute first and last rate: `high` and `low` in their scale, or calibrated ones."""
    if high is None or scale == "calibrated":
        first, last = default_rates(run, search, law)
        low = times(low, first if scale == "calibrated" else weight_unit(run, scale))
        if high is None:
            high = max(first, low or 0)
        else:
            high, last = high * first, high * last
    else:
        unit = weight_unit(run, scale)
        high, low = high * unit, times(low, unit)
        last = min(high, HIGHEST_RATE) * GEOMETRIC_FALL
    if low is None:
        # The papers find that ending at 0 costs little, and the run then ends as a descent.
        low = last if is_geometric else 0.0
    return min(high, HIGHEST_RATE), min(low, HIGHEST_RATE)


def weight_unit(run: Run, scale: Scale) -> float:
    """The weight to which a scale refers, or 1 if it refers to none."""
    if scale == "max-weight" or scale == "mean-weight":
        return run.instance.weight_scale(scale)
    return 1.0


def times(rate: float | None, unit: float) -> float | None:
    """A rate that may be left out, in absolute terms."""
    return None if rate is None else rate * unit


def _trials(sweeps: float, size: int) -> int:
    """So many neighbourhood sizes in trials: at least 1, and no more than any budget can hold."""
    return max(1, round(min(sweeps * size, 1e18)))


class Restarts:
    """The timing of returns to the best solution, spread evenly over the clock's share.

    Args:
        clock: The budget.
        count: How many returns there are. "sqrt" is the square root of the budget over `size`.
        size: A number of trials.
    """

    def __init__(self, clock: Clock, count: int | Literal["sqrt"], size: int) -> None:
        self._clock, self._count, self._size = clock, count, size
        self._first_trial = clock.trials
        self._last = 0.0

    def due(self) -> bool:
        """Whether it is time for a return. Each return is due once."""
        count: float
        progress = self._clock.progress
        if self._count == "sqrt":
            # Under a time budget, the trials so far tell how many there will be.
            trials = (self._clock.trials - self._first_trial) / max(progress, 1e-12)
            count = math.sqrt(trials / self._size)
        else:
            count = min(self._count, 10**18)
        if not count or (progress - self._last) * count < 1 - 1e-9:
            return False
        self._last += math.floor((progress - self._last) * count + 1e-9) / count
        return True


class NoisingScheme(Struct, frozen=True):
    """One setting of the noising scheme: trials under a noise whose rate falls in stages.

    Attributes:
        law: The distribution of the noise.
        r_max: The first rate.
        r_min: The last rate.
        geometric: Whether the rate falls by equal factors rather than equal steps.
        stage: The trials at each rate, in neighbourhood sizes.
        exploration: The order in which moves are tried. None is the neighbourhood's default.
        descent_every: The noised trials between two descents, in neighbourhood sizes; 0 for none.
        restarts: How many times the search returns to its best solution.
    """

    law: Law
    r_max: float
    r_min: float
    geometric: bool = False
    stage: float = 1
    exploration: Exploration | None = None
    descent_every: float = 0
    restarts: int | Literal["sqrt"] = 0

    def apply(self, search: Neighbourhood, size: int) -> None:
        """Spends what is left of the budget. The trials of descents count like any other."""
        clock = search.clock
        with clock.share(clock.left):
            self._apply(search, clock, size)

    def _apply(self, search: Neighbourhood, clock: Clock, size: int) -> None:
        stage = _trials(self.stage, size)
        schedule = Schedule(clock, self.r_max, self.r_min, self.geometric, stage)
        restarts = Restarts(clock, self.restarts, size) if self.restarts else None
        between = _trials(self.descent_every, size) if self.descent_every else None
        while search.moves and not clock.exhausted:
            # With descents, a restart waits for the next one, which may well find a better best.
            trials = between or (schedule.left_in_stage() if restarts else None)
            schedule.walk(search, trials, self.law, self.exploration)
            if between:
                search.descend(self.exploration)
            if restarts and restarts.due():
                search.restore_best()
