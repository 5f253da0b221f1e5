"""The self-tuned noising methods, on variations and on data."""

from typing import Annotated, Literal

from msgspec import Meta

from noisebench.methods.base.calibration import unpenalised_share
from noisebench.methods.base.method import method
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.run import Run
from noisebench.methods.noising.self_tuning import ACCEPTED_SHARE, THRESHOLD_WEIGHT, SelfTuning
from noisebench.problems import Instance
from noisebench.problems.protocols.tuning import restricted_neighbourhood


class SelfTunedParams(SearchParams, frozen=True, kw_only=True):
    """The parameters of `stnm-v` and `stnm-d`."""

    accepted_share: Annotated[
        float,
        Meta(gt=0, lt=1, description="the share of moves that the first rate accepts (§5.3)"),
    ] = ACCEPTED_SHARE
    threshold_weight: Annotated[
        float,
        Meta(ge=0, le=1, description="minDesc's weight against bestValue in the threshold (§5.4)"),
    ] = THRESHOLD_WEIGHT

    def neighbourhood_on(self, instance: Instance) -> str:
        return self.neighbourhood or restricted_neighbourhood(instance)


@method("stnm-v", revision=3)
def stnm_v(run: Run, params: SelfTunedParams) -> None:
    """Noising that finds its own rate; the noise on a move's delta is logarithmic.

    Charon and Hudry, "Self-tuning of the noising methods", §4. It needs no parameter; its two are
    the constants that the paper's §5 varies. The paper calls 4 NS noised trials and a descent a
    Core. Under a budget in trials, trials stand for the paper's CPU time.

    1. A preparatory stage makes ten descents, of which the best cost is minDesc. It then multiplies
       or divides the rate by a factor, the adjustment, until 30% of the moves pass.
    2. A series of noising runs follows, with 10, 20, 40... Cores. Each of these members starts from
       a new random solution, and its rate falls to 0. The last takes all that is left.
    3. Each member notes its goodRate: the mean of the rates that still improved its solution once
       that was below a threshold, halfway from minDesc to the best cost. It raises this rate until
       it spoils the best solution. The next member starts at a mean of these raised rates.

    Where the paper is silent or misprinted, and where this departs from it:

    - The adjustment rises from 1.1 to 2 as a descent takes from 1/1000 to 1/100 of the budget.
    - The paper makes a member the last if the next would not fit after it. The first member has
      only a rough rate, so it is the last only if not even a third of it would fit.
    - Where an item goes to its best place, the 30% is a share of those choices, not of trials.
    - Where penalties forbid some moves, it is a share of the others.
    - A preparatory Core skips the rest of its noised trials once their share is plainly over 30%.
    - The search for the first rate stops falling once the noise no longer raises the cost, goes
      by factors of 2 after 40 steps, and ends after 80. So does the raising of a member's rate.
    - A member that improves nothing below the threshold takes half its first rate as goodRate,
      and raises it against a threshold made of the mean descent instead of minDesc.
    - A `start` is descended from before all this, and serves only as the best solution so far.
    - A large instance is searched in its restricted neighbourhood, unless `neighbourhood` is set.

    `details` has the `neighbourhood`, the `adjustment`, and for each member of the series its
    first rate in `rates` and its number of Cores in `cores`. Both lists are empty if the budget
    ended in the preparatory stage, and `preparation_only` is then true.
    """
    _self_tuned(run, params, "logarithmic")


@method("stnm-d", revision=3)
def stnm_d(run: Run, params: SelfTunedParams) -> None:
    """Noising that finds its own rate; a move's delta gets a uniform noise for each of its weights.

    Charon and Hudry, "Self-tuning of the noising methods", §3.2 and §4. This simulates noise on
    the data. All else, `details` included, is as in `stnm-v`.
    """
    _self_tuned(run, params, "data")


def _self_tuned(run: Run, params: SelfTunedParams, law: Literal["logarithmic", "data"]) -> None:
    search = run.search(params)
    share = params.accepted_share
    if search.moves and search.exploration == "systematic":
        share *= unpenalised_share(run, search)
    tuning = SelfTuning(search, law, run.size(params), share, params.threshold_weight)
    if search.moves:
        if params.start != "random" and search.descend():
            search.randomise()
        tuning.solve(run.instance.ordinary_weight)
        if not any(member.cores for member in tuning.series):
            run.end_preparation()
    run.details.update(
        neighbourhood=params.neighbourhood_on(run.instance),
        adjustment=tuning.adjustment,
        rates=[member.r_max for member in tuning.series],
        cores=[member.cores for member in tuning.series],
    )
