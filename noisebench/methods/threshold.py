"""Threshold accepting, as a noise law."""

from typing import Annotated

from msgspec import Meta

from noisebench.methods.base.method import method
from noisebench.methods.base.noising_scheme import Exploration, NoisingScheme, Rate, rate_range
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.run import Run


class ThresholdParams(SearchParams, frozen=True, kw_only=True):
    """The parameters of `threshold`."""

    r_max: Annotated[Rate | None, Meta(description="first threshold; calibrated if left out")] = (
        None
    )
    exploration: Annotated[Exploration, Meta(description="how moves are tried")] = "systematic"


@method("threshold")
def threshold(run: Run, params: ThresholdParams) -> None:
    """Accepts any move whose delta is below a threshold, which falls to 0 by equal steps.

    Dueck and Scheuer's method with a systematic exploration, as in Charon and Hudry (2001, §2.4).
    On orders, a systematic scan lets an item creep far by many small steps, and a random one does
    better. `details` has the r_max that was used.
    """
    search = run.search(params)
    r_max, _ = rate_range(run, search, "threshold", params.r_max, 0)
    run.details["r_max"] = r_max
    NoisingScheme("threshold", r_max, 0, exploration=params.exploration).apply(
        search, run.size(params)
    )
