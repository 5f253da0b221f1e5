"""Threshold accepting, as a noise law."""

from typing import Annotated

from msgspec import Meta

from noisebench.methods.base.method import method
from noisebench.methods.base.noising_scheme import (
    Exploration,
    NoisingScheme,
    Rate,
    ScaleField,
    rate_range,
)
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.run import Run
from noisebench.problems.protocols.tuning import HasThresholdExploration


class ThresholdParams(SearchParams, frozen=True, kw_only=True):
    """The parameters of `threshold`."""

    r_max: Annotated[Rate | None, Meta(description="first threshold; calibrated if left out")] = (
        None
    )
    scale: ScaleField = "absolute"
    exploration: Annotated[
        Exploration | None,
        Meta(description="how moves are tried; by default what suits the problem"),
    ] = None


@method("threshold", revision=3)
def threshold(run: Run, params: ThresholdParams) -> None:
    """Accepts any move whose delta is below a threshold, which falls to 0 by equal steps.

    Dueck and Scheuer's method. Charon and Hudry (2001, §2.4) give it a systematic exploration,
    which is `exploration: systematic`. On orders, partitions and asymmetric tours that does no
    better than repeated descents, so there the default is another: `semi-exhaustive` on
    partitions, and `random` on the other two. `details` has the absolute r_max and the
    exploration that were used.
    """
    search = run.search(params)
    r_max, _ = rate_range(run, search, "threshold", params.r_max, 0, scale=params.scale)
    exploration: Exploration = "systematic"
    if isinstance(run.instance, HasThresholdExploration):
        exploration = run.instance.threshold_exploration()
    exploration = params.exploration or exploration
    run.details.update(r_max=r_max, exploration=exploration)
    NoisingScheme("threshold", r_max, 0, exploration=exploration).apply(search, run.size(params))
