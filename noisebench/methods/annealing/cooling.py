"""The cooling schedules, written once for every kind of chain."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, Protocol

from noisebench.kernels.annealing.cooling import ENDLESS, CoolingCurve
from noisebench.kernels.annealing.plateaus import cool_geometrically, hold
from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.methods.annealing.params import AnnealingParams
from noisebench.methods.base.geometric import DECREASES, RATIO, geometric

_SLICES = 500  # of a cooling that fills a budget whose number of steps is unknown
_STAGES = 150  # of adaptive cooling
_QUOTAS = 1.0, 0.02  # its first and last quota: moves made, per item and sweep


class AnnealingChain(Protocol):
    """What a cooling needs of a Markov chain, whether it is compiled or calls a black box."""

    @property
    def clock(self) -> Clock: ...
    @property
    def steps(self) -> int: ...
    @property
    def changes(self) -> int: ...
    def begin(self) -> None: ...
    def follow(self, curve: CoolingCurve) -> bool: ...


@dataclass(frozen=True)
class Cooling:
    """A cooling schedule from `t_start` to `t_end`, of the kind that the parameters name.

    A `t_end` of 0 lets the logarithmic and Meer's coolings go on to the end of the budget.
    """

    params: AnnealingParams
    t_start: float
    t_end: float
    n: int
    size: int  # NS
    counts_steps: bool  # whether the budget's unit is the step
    random: Random

    def repeat(self, chain: AnnealingChain, randomise: Callable[[], None]) -> Iterator[None]:
        """Cools once for each repetition, in an equal share of what is left, and yields after.

        `randomise` gives the chain a random solution.
        """
        clock = chain.clock
        for remaining in range(self.params.repetitions, 0, -1):
            if self.params.repeat_from == "random" and remaining < self.params.repetitions:
                randomise()
            with clock.share(clock.left / remaining):
                chain.begin()
                self._cool(chain)
            yield
            if clock.exhausted:
                return

    def _cool(self, chain: AnnealingChain) -> None:
        params, kind = self.params, self.params.cooling
        if kind == "adaptive":
            self._adapt(chain)
        elif params.random_alpha:
            self._fall_randomly(chain)
        elif kind == "logarithmic" or kind == "meer" or params.alpha:
            chain.follow(self._fixed_curve())
        elif kind == "geometric" and params.plateau is None:
            cool_geometrically(chain, self.t_start, self.t_end, DECREASES)
        elif self.counts_steps:
            plateau = params.plateau or 1
            chain.follow(self._curve_over(kind, math.ceil(chain.clock.left / plateau), plateau))
        else:
            self._slices(chain, self._curve_over(kind, _SLICES))

    def _fixed_curve(self) -> CoolingCurve:
        """A curve whose pace the parameters fix. Its last plateau is the first to reach t_end."""
        params, first, last = self.params, self.t_start, self.t_end
        offset = params.b or 0
        shape: Literal["geometric", "linear", "logarithmic"]
        if params.cooling == "logarithmic":
            shape, slope = "logarithmic", math.log(params.d or 1)
            scale = slope or offset + math.log(2)
            exponent = min(scale * first / last - offset, 1e3) if last else 1e3
            falls = math.exp(min(exponent - slope, 100)) - (1 if slope else 2)
        elif params.cooling == "linear":
            shape, slope = "linear", -(params.alpha or 0)
            falls = (last - first) / slope
        else:
            c, m = params.meer(self.n)
            share = max(params.alpha or 1 / (c * m * m), 1e-300)
            shape, slope = "geometric", math.log1p(-share) if share < 1 else -1e3
            falls = self._log_ratio() / slope if last else ENDLESS
        plateau = params.plateau or 1
        levels = 1 + math.ceil(min(falls, ENDLESS) - 1e-9)
        return CoolingCurve(first, shape, slope, last, plateau, max(levels, 1) * plateau, offset)

    def _fall_randomly(self, chain: AnnealingChain) -> None:
        """A linear cooling whose decreases are random, with the mean alpha (Abodinar, §2.2.3)."""
        temperature, steps = self.t_start, self.params.plateau or 1
        while chain.follow(CoolingCurve(temperature, steps=steps)):
            if temperature <= self.t_end or chain.clock.exhausted:
                return
            fall = 2 * (self.params.alpha or 0) * self.random.uniform()
            temperature = max(temperature - fall, self.t_end)

    def _log_ratio(self) -> float:
        return math.log(self.t_end) - math.log(self.t_start)

    def _curve_over(
        self, shape: Literal["geometric", "linear"], levels: int, plateau: int = 1
    ) -> CoolingCurve:
        """A curve that falls from t_start to t_end in so many levels."""
        fall = self._log_ratio() if shape == "geometric" else self.t_end - self.t_start
        return CoolingCurve(self.t_start, shape, fall / max(levels - 1, 1), self.t_end, plateau)

    def _slices(self, chain: AnnealingChain, curve: CoolingCurve) -> None:
        """Follows a curve by the clock's progress, when the number of steps is unknown."""
        clock = chain.clock
        amount = max(clock.total / _SLICES, 0 if clock.timed else 1)
        while not clock.exhausted and hold(chain, curve(int(clock.progress * _SLICES)), amount):
            pass

    def _adapt(self, chain: AnnealingChain) -> None:
        """Adaptive cooling (Charon and Hudry 2001, §3.3): too few moves raise the temperature."""
        temperature, (first, last) = self.t_start, _QUOTAS
        for stage in range(_STAGES):
            steps, changes = chain.steps, chain.changes
            if not hold(chain, temperature, chain.clock.left / (_STAGES - stage)):
                return
            if chain.steps > steps:
                quota = geometric(first, last, stage / (_STAGES - 1))
                wanted = quota * min(self.n / self.size, 0.5) * (chain.steps - steps)
                temperature *= RATIO if chain.changes - changes >= wanted else 1 / RATIO
                temperature = min(max(temperature, self.t_end), 1e300)
