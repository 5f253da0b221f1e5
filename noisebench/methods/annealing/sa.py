"""Simulated annealing, as logarithmic noise under a random exploration."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import replace

from noisebench.kernels.annealing.cooling import ENDLESS, CoolingCurve
from noisebench.kernels.annealing.exact_chain import ExactChain
from noisebench.methods.annealing.cooling import Cooling
from noisebench.methods.annealing.params import AnnealingParams
from noisebench.methods.annealing.temperatures import Temperatures, sampler
from noisebench.methods.base.calibration import default_rates
from noisebench.methods.base.geometric import DECREASES, GEOMETRIC_FALL, RATIO
from noisebench.methods.base.method import method
from noisebench.methods.base.noising_scheme import rate_range, weight_unit
from noisebench.methods.base.run import Run
from noisebench.parameters import ParamFault
from noisebench.problems.instance import canonical_value

_LAWS: dict[str, Literal["logarithmic", "logistic"]] = {
    "metropolis": "logarithmic",
    "glauber": "logistic",
}
_STEPS_A_SECOND = 3e7  # only its logarithm is used


class SaParams(AnnealingParams, frozen=True, kw_only=True):
    """The parameters of `sa`."""

    acceptance: Annotated[
        Literal["metropolis", "glauber"],
        Meta(description="a move passes with chance exp(-delta / T), or 1 / (1 + exp(delta / T))"),
    ] = "metropolis"

    def faults(self) -> Iterator[ParamFault]:
        yield from super().faults()
        if self.halve and not self.p_start:
            yield "halve", "halve needs p_start"


@method("sa", revision=3)
def sa(run: Run, params: SaParams) -> None:
    """Tries random moves, and accepts a worse one with probability exp(-delta / temperature).

    By default it is the rival of Charon and Hudry (2000, §3): 36 plateaus share the budget
    equally, and t_end is t_start × 0.925^35. It is lower where calibration has raised t_start
    for very uneven weights. The result is the best solution met.

    The page annealing.md of the manual describes the other coolings, further moves, repeated
    coolings and the stop on stagnation.

    `scale` is the unit of t_start, t_end and a linear cooling's alpha. `details` has the absolute
    t_start and t_end (the last temperature, if the cooling has no set end), stagnated
    with `patience`, and each repetition's finals and bests with `repetitions`.
    """
    search = run.search(params)
    chain = ExactChain(search, _LAWS[params.acceptance], params.patience, params.min_gain or 0)
    params, lowest = _absolute(run, params, chain)
    t_start, t_end = _temperatures(run, params, chain, lowest)
    n, size = run.instance.n, run.size(params)
    cooling = Cooling(params, t_start, t_end, n, size, not run.clock.timed, run.random)

    def start_afresh() -> None:
        search.randomise()
        search.forget_best()

    finals, bests = [], []
    for _ in cooling.repeat(chain, start_afresh):
        if params.repetitions > 1:
            best = search.best_solution()
            finals.append(canonical_value(run.instance, search.solution()))
            bests.append(canonical_value(run.instance, best))
            run.offer(best, search.best_cost)
            search.forget_best()
    run.details.update(t_start=t_start, t_end=t_end or chain.temperature or t_start)
    if params.patience:
        run.details.update(stagnated=chain.stagnated)
    if finals:
        run.details.update(finals=finals, bests=bests)


def _absolute(run: Run, params: SaParams, chain: ExactChain) -> tuple[SaParams, float | None]:
    """The parameters in absolute terms, and the last temperature if a calibration proposes one."""
    if params.scale != "calibrated":
        return params.in_absolute_terms(weight_unit(run, params.scale)), None
    first, lowest = default_rates(run, chain.search, _LAWS[params.acceptance])
    if params.cooling == "logarithmic":
        first = _logarithmic_start(run, params, first, None)
    absolute = params.in_absolute_terms(first)
    if params.p_start or params.cooling == "meer":
        return absolute, None
    t_start = absolute.t_start or max(first, absolute.t_end or 0)
    return replace(absolute, t_start=t_start), max(lowest * (params.t_start or 1), 1e-300)


def _temperatures(
    run: Run, params: SaParams, chain: ExactChain, lowest: float | None
) -> tuple[float, float]:
    """The first and the last temperature. A last one of 0 means that the cooling has no end."""
    measured = Temperatures(sampler(run, params, chain))
    first = measured.at(params.p_start, params.halve) if params.p_start else params.t_start
    last = measured.at(params.p_end, last=True) if params.p_end else params.t_end
    if params.cooling == "meer":
        first = params.meer(run.instance.n)[1] ** 3
    elif first is None:
        law = _LAWS[params.acceptance]
        first, lowest = rate_range(run, chain.search, law, None, last, is_geometric=True)
        if params.cooling == "logarithmic":
            first = _logarithmic_start(run, params, first, last)
    elif params.p_start and params.t_end:
        first = max(first, params.t_end)
    first = min(max(first, 1e-150), 1e300)
    if last is None:
        endless = params.cooling in ("logarithmic", "meer")
        return first, 0 if endless else min(lowest or math.inf, first * GEOMETRIC_FALL)
    return first, min(first, last)


def _logarithmic_start(run: Run, params: SaParams, calibrated: float, last: float | None) -> float:
    """The first temperature of a logarithmic cooling, given that of a geometric one."""
    # Nearly all its steps are close to its last temperature, so that is the one to aim.
    return (last or calibrated * RATIO ** (DECREASES / 2)) / _logarithmic_fall(run, params)


def _logarithmic_fall(run: Run, params: SaParams) -> float:
    """The share of the first temperature that is left at the end of a repetition."""
    steps = run.clock.left * (_STEPS_A_SECOND if run.clock.timed else 1) / params.repetitions
    slope, plateau = math.log(params.d or 1), params.plateau or 1
    curve = CoolingCurve(1, "logarithmic", slope, plateau=plateau, offset=params.b or 0)
    return curve(int(min(max(steps - 1, 0), ENDLESS)))
