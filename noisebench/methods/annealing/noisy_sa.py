"""Simulated annealing that sees each cost only through an error (Abodinar 2017)."""

import math
from typing import Annotated, Literal

from msgspec import Meta

from noisebench.kernels.annealing.noisy_chain import NoisyChain
from noisebench.methods.annealing.cooling import Cooling
from noisebench.methods.annealing.temperatures import Temperatures, sampler
from noisebench.methods.annealing.variance import NoisyAnnealingParams
from noisebench.methods.base.method import method
from noisebench.methods.base.noising_scheme import weight_unit
from noisebench.methods.base.run import Run
from noisebench.problems.instance import canonical_value
from noisebench.trace import TraceInfo


class NoisySaParams(NoisyAnnealingParams, frozen=True, kw_only=True):
    """The parameters of `noisy-sa`."""

    sigma: Annotated[
        float, Meta(ge=0, le=1e150, description="the standard deviation of one evaluation's error")
    ] = 3.5
    error: Annotated[
        Literal["normal", "uniform", "triangular"], Meta(description="the law of the error")
    ] = "normal"


@method("noisy-sa", revision=3, keeps_best=False)
def noisy_sa(run: Run, params: NoisySaParams) -> None:
    """Anneals on costs that it sees only with a random error, and returns its final solution.

    It follows Abodinar (2017), whose recommended setting is the default: Ceperley and Dewing's
    acceptance, and a variance in proportion to T^1.2 (NSA). The default sigma is that thesis's.
    Coolings, moves, repetitions and the stop on stagnation are those of `sa`. Temperatures left out
    come from Algorithm 3 on observed deltas, with p_end 1e-100 and p_start 0.5 (0.01 for linear
    and logarithmic cooling). The run ends at t_end or with the budget.

    A step is one trial. It observes the current and the proposed solution afresh, with errors
    scaled to the variance in force. As in the thesis, its effort is the factor by which that
    variance is below sigma²: the evaluations that each of the two observations stands for.

    Where the thesis leaves a choice:

    - fink takes a move that seems no worse. Unless `variance` is given, it averages the number of
      draws in equation 3.5, or one if that is less.
    - sane is ceperley-dewing while that number is at most one. Otherwise it averages a quarter more
      draws at a time, until the sign of the delta is wrong less often than Glauber's rule would go
      against it, and then takes the solution that seems better.
    - A calibrated nu is the first of 1, 2, 3, 5, 7, 10, ... that lets `p_accept` of random moves
      pass at t_start.
    - Against stagnation, only gains beyond four standard errors count.

    `value` is the true value of the final solution, and the trace follows the current true value.
    `details` has effort, observed_best (the best observation, which flatters), true_best (of the
    solutions visited), t_start, t_end, nu, stagnated with `patience`, and each repetition's finals
    with `repetitions`.
    """
    instance, search = run.instance, run.search(params)
    chain = NoisyChain(search, params.sigma, params.error, params.patience, params.min_gain or 0)
    chain.mark()
    sample = sampler(run, params, chain)
    measured, calibrated = Temperatures(sample), params.scale == "calibrated"
    unit = params.calibrated_unit(measured) if calibrated else weight_unit(run, params.scale)
    params = params.in_absolute_terms(unit)
    t_start, t_end = params.temperatures(measured, instance.n)
    nu = params.first_reduction(params.sigma, t_start, t_end, sample)
    chain.rule = params.rule(params.sigma, t_start, nu)
    size = run.size(params)
    cooling = Cooling(params, t_start, t_end, instance.n, size, not run.clock.timed, run.random)
    endings = [search.solution() for _ in cooling.repeat(chain, search.randomise)]
    chain.mark()
    run.stop_clock()
    finals = [canonical_value(instance, solution) for solution in endings]

    sign = run.sign
    true_best = min(sign * canonical_value(instance, search.best_solution()), sign * finals[-1])
    run.details.update(
        effort=chain.effort,
        observed_best=sign * chain.observed_best if math.isfinite(chain.observed_best) else None,
        true_best=sign * true_best,
        t_start=t_start,
        t_end=t_end,
        nu=nu,
    )
    if params.patience:
        run.details.update(stagnated=chain.stagnated)
    if params.repetitions > 1:
        run.details.update(finals=finals)
    trials, seconds, costs, efforts = map(list, zip(*chain.trace, strict=True))
    # The kernel's real costs carry rounding, so the recomputed value counts.
    values = [type(finals[-1])(sign * cost) for cost in costs[:-1]] + finals[-1:]
    # The first solution counts as the first trial, which suits a logarithmic axis.
    trials = [max(count, min(1, trials[-1])) for count in trials]
    run.conclude(search.solution(), TraceInfo(trials, seconds, values, efforts))
