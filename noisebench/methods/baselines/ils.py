"""Iterated local search."""

from typing import Annotated, Literal

from msgspec import Meta

from noisebench.kernels.baselines.loops import iterate
from noisebench.methods.base.method import method
from noisebench.methods.base.noising_scheme import ExplorationField
from noisebench.methods.base.run import Run
from noisebench.methods.baselines.perturbation import PerturbingParams


class IlsParams(PerturbingParams, frozen=True, kw_only=True):
    """The parameters of `ils`."""

    acceptance: Annotated[
        Literal["better", "always"],
        Meta(description="which new local optimum to go on from: one that is no worse, or any"),
    ] = "better"
    exploration: ExplorationField = None


@method("ils", revision=2)
def ils(run: Run, params: IlsParams) -> None:
    """Perturbs a local optimum, descends again, and goes on from the result if it is no worse.

    Iterated local search, as in Lourenço, Martin and Stützle (2003, "Iterated local search"). A
    tour is perturbed by double bridges, each of which cuts four random edges and joins the parts
    A B C D as A D C B. Any other solution is perturbed by random moves.

    The chapter leaves the strength to the problem. Unless `strength` fixes it, each perturbation
    here draws it anew: 1 to 3 double bridges, or 1 to n / 2 moves. The descents search the whole
    neighbourhood, without don't-look bits. `details` has the number of `iterations`.
    """
    search = run.search(params)
    search.descend(params.exploration)
    perturbation = params.perturbation_of(search, run.instance)
    keeps_worse = params.acceptance == "always"
    run.details["iterations"] = iterate(perturbation, keeps_worse, params.exploration)
