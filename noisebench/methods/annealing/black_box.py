"""`solve_noisy`: noisy annealing on a black-box function, such as a user's simulation."""

import math
import numbers
import statistics
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from msgspec.structs import replace
from numpy.typing import ArrayLike, NDArray

from noisebench.errors import InputError, suggestion
from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.methods.annealing.black_box_chain import BlackBoxChain, Cost, Observer
from noisebench.methods.annealing.cooling import Cooling
from noisebench.methods.annealing.temperatures import Temperatures
from noisebench.methods.annealing.variance import NoisyAnnealingParams
from noisebench.parameters import convert
from noisebench.problems import Instance
from noisebench.problems.matrix_instance import MatrixInstance
from noisebench.problems.registry import BUILT_IN

# The first problem with each shape of solution lends its moves.
_SHAPES: dict[str, type[MatrixInstance]] = {}
for _problem in BUILT_IN.values():
    if _problem.shape and _problem.matrix:
        _SHAPES.setdefault(_problem.shape, _problem.matrix.instance_type)
_MOST_ITEMS = 3000  # the moves come from a blank instance, which holds a matrix
_LEAST_CALLS = 20
# The calls that each of the last observations can afford are the budget over so many NS.
_SWEEPS = 3
# Real calls are expensive. The last observations may err by so many temperatures, and moves that
# gain much still pass. The first temperature is low, since a hot walk learns nothing.
_LOOSENESS = 2.5
_P_START = 0.01


@dataclass(frozen=True)
class NoisyResult:
    """What `solve_noisy` returns.

    Attributes:
        solution: The final solution.
        value: The mean of fresh calls on that solution, so the search has not biased it.
        standard_error: That of `value`.
        calls: How many times the function was called in all.
        details: The `sigma`, `t_start`, `t_end` and `nu` that were used, and the number of `steps`.
    """

    solution: list[int]
    value: float
    standard_error: float
    calls: int
    details: dict[str, Any]


def solve_noisy(
    cost: Cost,
    n: int,
    *,
    calls: float,
    shape: Literal["tour", "order", "partition"] = "tour",
    sigma: float | None = None,
    start: ArrayLike | None = None,
    seed: int = 0,
    **params: Any,
) -> NoisyResult:
    """Minimises the mean of a noisy function by the method `noisy-sa`.

    Args:
        cost: The function. It takes a solution, an array of n integers, and returns a number.
        n: The number of items.
        calls: The most times that `cost` may be called; at least 20.
        shape: What a solution is: a closed "tour" or an "order" of 0 to n - 1, or for a
            "partition" each item's cluster number.
        sigma: The standard deviation of one call's error. It is estimated if left out.
        start: The first solution. By default it is random.
        seed: Chooses the random numbers of the search.
        **params: The other parameters of `noisy-sa`, except `error` and `scale`.

    Raises:
        InputError: If an argument is not valid, or `cost` returns no finite number.

    >>> noise = np.random.default_rng(0)
    >>> def misplacement(order):
    ...     return abs(order - np.arange(5)).sum() + noise.normal(0, 1)
    >>> solve_noisy(misplacement, 5, calls=10_000, shape="order").solution
    [0, 1, 2, 3, 4]
    """
    n, calls = _whole("n", n, 1, _MOST_ITEMS), _whole("calls", calls, _LEAST_CALLS, 2**53)
    if not callable(cost):
        raise InputError(f"the cost must be a function of a solution, not {type(cost).__name__}")
    if sigma is not None and not (isinstance(sigma, numbers.Real) and 0 <= sigma <= 1e100):
        raise InputError(f"sigma must be a number from 0 to 1e100, not {sigma!r}")
    if shape not in _SHAPES:
        raise InputError(f"unknown shape {shape!r}{suggestion(str(shape), _SHAPES)}")
    blank = _SHAPES[shape](np.zeros((n, n), np.int64), name=f"the {shape}")
    settings = _settings(params, blank)
    reserve = max(2, calls // 50)
    clock = Clock(calls - reserve)
    random = Random(_whole("seed", seed, 0, 2**63 - 1), f"{shape} {n}")
    search = blank.neighbourhood(settings.neighbourhood_on(blank), clock, random)
    if start is None:
        search.randomise()
    else:
        search.load(blank.check(start))

    observer = Observer(cost, search, sigma)
    if sigma is None:
        observer.values(search.solution(), min(100, max(4, calls // 50)))
    chain = BlackBoxChain(observer, search, clock.limit, settings.patience, settings.min_gain or 0)
    size = max(1, search.moves)
    t_start, t_end, nu = _tune(settings, chain, math.sqrt(observer.variance), n, size)
    details = {"sigma": chain.rule.sigma, "t_start": t_start, "t_end": t_end, "nu": nu}
    cooling = Cooling(settings, t_start, t_end, n, size, counts_steps=False, random=random)
    steps = sum(chain.steps for _ in cooling.repeat(chain, search.randomise))

    solution = search.solution()
    values = observer.values(solution, min(reserve, 1000))
    error = statistics.stdev(values) / math.sqrt(len(values))
    mean = statistics.fmean(values)
    return NoisyResult(
        blank.check(solution).tolist(), mean, error, clock.trials, details | {"steps": steps}
    )


def _whole(name: str, value: Any, least: int, most: int) -> int:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and least <= value <= most and value == int(value)):
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}")
    return int(value)


def _settings(written: dict[str, Any], blank: Instance) -> NoisyAnnealingParams:
    if written.get("scale", "absolute") != "absolute":
        raise InputError("a function has no weights to scale by; give p_start and p_end instead")
    settings, faults = convert(NoisyAnnealingParams, written)
    if settings is not None and not (faults := list(settings.faults_on(blank))):
        return settings
    raise InputError("; ".join(cause for _, cause in faults))


def _tune(
    params: NoisyAnnealingParams, chain: BlackBoxChain, sigma: float, n: int, size: int
) -> tuple[float, float, float]:
    """Gives the chain its rule, and returns t_start, t_end and ν."""
    calls = chain.clock.total

    def sample(reduction: float = 1, parts: int = 1) -> NDArray[np.float64]:
        return chain.sample(reduction, min(calls / 30 / parts, 400 * reduction))

    usual_start = None if params.t_start or params.p_start else _P_START
    wanted = replace(params, p_start=params.p_start or usual_start)
    t_start, t_end = wanted.temperatures(Temperatures(sample), n)
    if params.t_end is None and params.p_end is None:
        # Cooling below the noise that the budget can average away would only freeze the chain.
        t_end = max(t_end, sigma / _LOOSENESS / math.sqrt(max(1, calls / size / _SWEEPS)))
        if usual_start and params.cooling != "meer":
            t_start = max(t_start, t_end)
        t_end = min(t_end, t_start)
    if params.control == "nsa" and params.nu is None and params.sigma_end is None:
        nu = params.nu_for(sigma / (_LOOSENESS * t_end), t_end / t_start)
    else:
        nu = params.first_reduction(sigma, t_start, t_end, sample)
    chain.rule = params.rule(sigma, t_start, nu)
    return t_start, t_end, nu
