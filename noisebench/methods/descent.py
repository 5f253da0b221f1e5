"""Iterative improvement, the baseline of Charon and Hudry's papers."""

from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.methods.base.method import method
from noisebench.methods.base.noising_scheme import ExplorationField
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.run import Run


class DescentParams(SearchParams, frozen=True, kw_only=True):
    """The parameters of `descent` and `repeated-descent`."""

    exploration: ExplorationField = None


@method("descent", revision=3)
def descent(run: Run, params: DescentParams) -> None:
    """Takes improving moves up to the first local optimum, and leaves the rest of the budget.

    A random exploration goes on until a sweep of trials brings nothing, and a systematic one then
    makes sure of the optimum.
    """
    run.details["local_optimum"] = _descend(run, run.search(params), params)


@method("repeated-descent", revision=3)
def repeated_descent(run: Run, params: DescentParams) -> None:
    """Descends again and again, from fresh random solutions after the first, and keeps the best."""
    search = run.search(params)
    descents = int(_descend(run, search, params))
    while search.moves and not run.clock.exhausted:
        search.randomise()
        descents += _descend(run, search, params)
    run.details["descents"] = descents


def _descend(run: Run, search: Neighbourhood, params: DescentParams) -> bool:
    """Descends, and returns whether a local optimum was reached within the budget."""
    accepted = -1
    while params.exploration == "random" and accepted < run.clock.accepted:
        accepted = run.clock.accepted
        search.walk(search.moves, "threshold", 0, "random")
    return search.descend(params.exploration)
