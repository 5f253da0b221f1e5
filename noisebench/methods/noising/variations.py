"""The noising method with noise on the variations, and its two settings from the 2000 paper."""

from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta

from noisebench.methods.base.method import method
from noisebench.methods.base.noising_scheme import (
    ExplorationField,
    NoisingScheme,
    Positive,
    Rate,
    RestartsField,
    ScaledRateParams,
    rate_range,
)
from noisebench.methods.base.run import Run
from noisebench.parameters import ParamFault

DescentEveryField = Annotated[
    Rate, Meta(description="NS of noised trials between two descents; 0 for no descents")
]


class NoisingParams(ScaledRateParams, frozen=True, kw_only=True):
    """The parameters of `noising`."""

    r_min: Annotated[
        Rate | None,
        Meta(description="last noise rate; by default 0, or r_max × 0.925^35 if geometric"),
    ] = None
    distribution: Annotated[
        Literal["uniform", "logarithmic", "gaussian"],
        Meta(description="the noise at rate r: uniform in ±r, r·ln(u), or normal of deviation r"),
    ] = "uniform"
    schedule: Annotated[
        Literal["arithmetic", "geometric"], Meta(description="how the rate falls")
    ] = "arithmetic"
    stage: Annotated[Positive, Meta(description="NS of trials at each rate")] = 1.0
    exploration: ExplorationField = None
    descent_every: DescentEveryField = 0.0
    restarts: RestartsField = 0

    def faults(self) -> Iterator[ParamFault]:
        yield from super().faults()
        if self.schedule == "geometric" and self.r_min == 0:
            yield "r_min", "a geometric schedule never reaches 0: give r_min above it"


class Noising1Params(ScaledRateParams, frozen=True, kw_only=True):
    """The parameters of `noising1`."""

    exploration: ExplorationField = None


class Noising2Params(Noising1Params, frozen=True, kw_only=True):
    """The parameters of `noising2`."""

    descent_every: DescentEveryField = 4.0
    restarts: RestartsField = "sqrt"


@method("noising", revision=3)
def noising(run: Run, params: NoisingParams) -> None:
    """Accepts a move when its delta plus a fading noise is negative.

    This is the general scheme of Charon and Hudry (2001, §2 and Appendix A). The trials of
    descents count towards the budget. With descents, a return to the best solution waits for the
    end of the next one. `details` has the absolute r_max and r_min that were used.
    """
    search = run.search(params)
    geometric = params.schedule == "geometric"
    r_max, r_min = rate_range(
        run, search, params.distribution, params.r_max, params.r_min, geometric, params.scale
    )
    run.details.update(r_max=r_max, r_min=r_min)
    NoisingScheme(
        params.distribution,
        r_max,
        r_min,
        geometric=geometric,
        stage=params.stage,
        exploration=params.exploration,
        descent_every=params.descent_every,
        restarts=params.restarts,
    ).apply(search, run.size(params))


@method("noising1", revision=3)
def noising1(run: Run, params: Noising1Params) -> None:
    """Uniform noise whose rate falls by equal steps, every NS trials.

    Charon and Hudry (2000), Figure 1. `details` has the absolute r_max and r_min that were used.
    """
    _uniform(run, params, 0, 0)


@method("noising2", revision=3)
def noising2(run: Run, params: Noising2Params) -> None:
    """Noising1 with a descent after each 4 NS noised trials, and returns to the best solution.

    Charon and Hudry (2000), Figure 2. As in the paper's text, `restarts` is the number of returns,
    though the figure uses it as the trials between two. The trials of descents count towards the
    budget, and a return waits for the end of the next descent.
    `details` has the absolute r_max and r_min that were used.
    """
    _uniform(run, params, params.descent_every, params.restarts)


def _uniform(
    run: Run, params: Noising1Params, descent_every: float, restarts: int | Literal["sqrt"]
) -> None:
    """Runs the scheme with uniform noise and an arithmetic schedule."""
    search = run.search(params)
    r_max, r_min = rate_range(
        run, search, "uniform", params.r_max, params.r_min, scale=params.scale
    )
    run.details.update(r_max=r_max, r_min=r_min)
    NoisingScheme(
        "uniform",
        r_max,
        r_min,
        exploration=params.exploration,
        descent_every=descent_every,
        restarts=restarts,
    ).apply(search, run.size(params))
