"""The noising methods that perturb the data: by noise, or by forgetting part of it."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta

from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.methods.base.calibration import calibrate
from noisebench.methods.base.method import method
from noisebench.methods.base.noising_scheme import (
    Rate,
    RateParams,
    Restarts,
    Scale,
    ScaleField,
    times,
    weight_unit,
)
from noisebench.methods.base.run import Run
from noisebench.parameters import ParamFault
from noisebench.problems import Instance
from noisebench.problems.noised_data import NoisedDeltas, NoisedDescent, NoiseKind
from noisebench.problems.protocols.noised_data import HasNoisedData

# A probed rate makes a noised descent take this many moves for each item.
MOVES_PER_ITEM = {"noise": 0.4, "vertices": 0.2, "edges": 0.2}
_UNIFORM_SHARE = 1.5  # the noise on a delta, relative to the first rate of `noising1`
_FEW_TERMS = 24  # as in any move of a tour
FINAL_SHARE = 1 / 3  # of r_max, for r_min
_SWEEPS_A_ROUND = 8
_MOST_PROBES = 60


class NoisedDataParams(RateParams, frozen=True, kw_only=True):
    """The parameters that `noising-data` and `noising-forget` share."""

    r_min: Annotated[Rate | None, Meta(description="last noise rate; by default r_max / 3")] = None
    restarts: Annotated[
        Annotated[int, Meta(ge=0)] | Literal["sqrt"],
        Meta(description="how many returns to the best solution; sqrt is √(budget / 8 NS)"),
    ] = "sqrt"

    def faults_on(self, instance: Instance) -> Iterator[ParamFault]:
        faults = list(super().faults_on(instance))
        yield from faults
        name = self.neighbourhood_on(instance)
        if not faults and not _noise_kinds(instance, name):
            able = [each for each in instance.neighbourhoods() if _noise_kinds(instance, each)]
            cause = (
                f"the neighbourhood {name!r} cannot descend on the noised data of {instance.name}"
            )
            yield "neighbourhood", f"{cause}; choose from {', '.join(able)}, or try `noising`"


class DataParams(NoisedDataParams, frozen=True, kw_only=True):
    """The parameters of `noising-data`."""

    scale: ScaleField = "absolute"


class ForgetParams(NoisedDataParams, frozen=True, kw_only=True):
    """The parameters of `noising-forget`."""

    forget: Annotated[Literal["vertices", "edges"], Meta(description="what is forgotten")] = (
        "vertices"
    )

    def faults(self) -> Iterator[ParamFault]:
        yield from super().faults()
        for name, rate in (("r_max", self.r_max), ("r_min", self.r_min)):
            if rate is not None and rate > 1:
                yield name, f"{name} is the share that is forgotten, so at most 1, not {rate:g}"

    def faults_on(self, instance: Instance) -> Iterator[ParamFault]:
        yield from super().faults_on(instance)
        kinds = _noise_kinds(instance, self.neighbourhood_on(instance))
        if kinds and self.forget not in kinds:
            yield "forget", f"{instance.name} has no {self.forget} to forget; try `noising-data`"


@method("noising-data", revision=3)
def noising_data(run: Run, params: DataParams) -> None:
    """Alternates descents on weights that carry a fading noise with descents on the true ones.

    Charon and Hudry (2001), §2.3, first kind, with the variants of §2.7 as set in §3.1. Before
    each noised descent, every weight gets a new noise, uniform in ±rate; for a linear order the
    weights are the margins of the pairs. The rate falls linearly over the budget, which the trials
    of both kinds of descent count against. Only true costs make the result and the trace.

    A delta adds up the noises of several weights, four for 2-opt. So if `r_max` is left out, it is
    1.5 times the calibrated rate of `noising1`, divided by the square root of that number. On
    tours, the rate is then lowered until a noised descent makes not much more than 0.4 moves for
    each city. For codes, and for plug-ins that noise their own data, only this second rule is used.
    `r_min` is by default a third of `r_max`.

    A problem may not say how to noise its data. Each noised descent is then replaced by 4 NS trials
    with noise on the deltas.

    Both descents search the `neighbourhood`. Those that swap cities need a distance matrix, and so
    are refused for more than 3,000 points.

    `details` has `r_max`, `r_min`, the number of `rounds`, and whether the noise was `simulated`.
    """
    _alternate(run, params, "noise", params.scale)


@method("noising-forget", revision=3)
def noising_forget(run: Run, params: ForgetParams) -> None:
    """Alternates descents that ignore a shrinking part of the data with descents on all of it.

    Charon and Hudry (2001), §2.3, third kind. Before each such descent, every vertex or edge is
    forgotten with the rate as probability. A forgotten edge weighs 0, and so do all the edges of
    a forgotten vertex. The rest is as in `noising-data`. If `r_max` is left out, it is the rate at
    which such a descent makes 0.2 moves for each item, but no higher than 0.5.

    `details` has `r_max`, `r_min` and the number of `rounds`.
    """
    _alternate(run, params, params.forget, "absolute")


def _alternate(
    run: Run,
    params: NoisedDataParams,
    kind: NoiseKind,
    scale: Scale,
) -> None:
    """Spends the budget on rounds of a noised descent and a true one."""
    search, clock = run.search(params), run.clock
    unit = weight_unit(run, scale)
    r_max, r_min = times(params.r_max, unit), times(params.r_min, unit)
    began = clock.used
    search.descend()
    descent = clock.used - began
    run.details["rounds"] = 0
    if not search.moves:
        return
    if clock.exhausted:
        run.end_preparation()
        return
    noised = _noised_descent(run, params, kind, search)
    if r_max is None or scale == "calibrated":
        first = _first_rate(run, search, noised, kind, descent)
        if scale == "calibrated":
            r_max, r_min = times(r_max, first), times(r_min, first)
        if r_max is None:
            r_max = max(first, r_min or 0)
    run.end_preparation()
    r_max = min(r_max, noised.max_rate, 1e300)
    r_min = FINAL_SHARE * r_max if r_min is None else min(r_min, r_max)
    run.details.update(r_max=r_max, r_min=r_min)
    if kind == "noise":
        run.details["simulated"] = noised.simulated

    with clock.share(clock.left):
        restarts = Restarts(clock, params.restarts, _SWEEPS_A_ROUND * run.size(params))
        while search.moves and not clock.exhausted:
            noised.descend(r_max + (r_min - r_max) * clock.progress)
            search.descend()
            run.details["rounds"] += 1
            if restarts.due():
                search.restore_best()


def _noise_kinds(instance: Instance, neighbourhood: str) -> tuple[NoiseKind, ...]:
    """The kinds of noise that a neighbourhood takes. Noise on the data can always be simulated."""
    if neighbourhood not in instance.neighbourhoods():
        return ()
    if isinstance(instance, HasNoisedData):
        return instance.noise_kinds(neighbourhood)
    return ("noise",)


def _noised_descent(
    run: Run, params: NoisedDataParams, kind: NoiseKind, search: Neighbourhood
) -> NoisedDescent:
    if isinstance(run.instance, HasNoisedData):
        return run.instance.noised_descent(kind, params.neighbourhood_on(run.instance), search)
    return NoisedDeltas(search, run.size(params))


def _first_rate(
    run: Run, search: Neighbourhood, noised: NoisedDescent, kind: NoiseKind, descent: float
) -> float:
    """The calibrated r_max, from a local optimum that took `descent` of the budget."""
    like_uniform, factor = math.inf, 1.0
    if noised.additive:
        # A delta sums independent noises, which together are √terms times as large as one.
        calibration, terms = calibrate(run, search, descent), search.most_terms
        like_uniform = _UNIFORM_SHARE * calibration.first_rate("uniform") / math.sqrt(terms)
        if terms > _FEW_TERMS:
            return like_uniform
        # A descent seeks out the few weights with the most helpful noise, so less may be enough.
        # Too much does more harm here than on the deltas, so a small factor counts for less.
        factor = max(1.0, calibration.factor * min(calibration.factor / 3, 1.0))
    with run.clock.share(run.clock.left / 2):
        return min(like_uniform, factor * _probed_rate(run, search, noised, kind))


def _probed_rate(run: Run, search: Neighbourhood, noised: NoisedDescent, kind: NoiseKind) -> float:
    """The rate at which a noised descent makes `MOVES_PER_ITEM` moves for each item.

    It is approached from below, since too strong a noise is slow and ruins the solution.
    """
    clock, wanted = run.clock, MOVES_PER_ITEM[kind] * search.items
    # Past a half, forgetting more leaves too little data to drive any move.
    highest = min(noised.max_rate, 1e300) if kind == "noise" else 0.5
    unit = run.instance.ordinary_weight() if kind == "noise" else 1.0
    rate, step, last = min(unit / search.items, highest), 2.0, 0
    for _ in range(_MOST_PROBES):
        accepted = clock.accepted
        noised.descend(rate)
        moved = clock.accepted - accepted
        search.descend()
        if clock.exhausted:
            break
        direction = 1 if moved < wanted else -1
        if direction == -last:
            step **= 0.7
        if step < 1.15 or (direction > 0 and rate == highest):
            break
        rate, last = min(rate * step**direction, highest), direction
    return rate
