"""Tabu search."""

from collections.abc import Iterator
from typing import Annotated, Literal, NamedTuple

from msgspec import Meta

from noisebench.kernels.baselines.loops import TabuSearch
from noisebench.methods.base.method import method
from noisebench.methods.base.run import Run
from noisebench.methods.baselines.perturbation import PerturbingParams
from noisebench.parameters import ParamFault
from noisebench.problems import Instance
from noisebench.problems.registry import solution_shape

_LONGEST_TENURE = 10**5
_FOR_EVER = 2**62
_LEAST_PATIENCE = 3

Forbid = Literal["attribute", "item"]


class _Defaults(NamedTuple):
    """What suits a kind of solution. The numbers are multiples of the instance's size n."""

    forbid: Forbid
    tenure: float
    patience: float
    impatient: bool = False  # whether the patience reaches that only as restarts fail


# A tour or an order has many cheap moves that lead nowhere, so there a search is soon stuck.
_BY_SHAPE: dict[str | None, _Defaults] = {
    "tour": _Defaults("attribute", tenure=0.2, patience=0.1, impatient=True),
    "order": _Defaults("item", tenure=0.1, patience=0.1, impatient=True),
    "partition": _Defaults("item", tenure=0.1, patience=2),
    None: _Defaults("item", tenure=0.1, patience=10),
}


class TabuParams(PerturbingParams, frozen=True, kw_only=True):
    """The parameters of `tabu`."""

    tenure: Annotated[
        Annotated[int, Meta(ge=1, le=_LONGEST_TENURE)] | None,
        Meta(
            description="mean iterations for which a move stays tabu; n / 5 for tours, else n / 10"
        ),
    ] = None
    spread: Annotated[
        float,
        Meta(ge=0, le=1, description="how far a tenure may be from the mean, as a part of it"),
    ] = 0.5
    forbid: Annotated[
        Forbid | None,
        Meta(description="restoring an attribute, as for tours, or else moving the item again"),
    ] = None
    patience: Annotated[
        Annotated[int, Meta(ge=0, le=_FOR_EVER)] | None,
        Meta(description="idle iterations before a restart; 0 for no restarts"),
    ] = None

    def faults_on(self, instance: Instance) -> Iterator[ParamFault]:
        yield from super().faults_on(instance)
        if self.forbid == "item" and solution_shape(instance.problem) == "tour":
            yield "forbid", "a tour's moves change edges, and move no single item"


@method("tabu", revision=2)
def tabu(run: Run, params: TabuParams) -> None:
    """Makes the best move that does not undo a recent one, be it better or worse.

    Tabu search with a short-term memory, as in Glover (1990, "Tabu search: a tutorial") and Glover,
    Taillard and de Werra (1993, "A user's guide to tabu search"). After a first descent, each
    iteration weighs the whole neighbourhood. An edge that a move takes out of a tour may not come
    back for some iterations, its tenure, which is drawn at random. On other problems, an item that
    has moved may not move again for so long. A move to a new best solution is always allowed.

    The sources leave diversification open, and without any this does no better than repeated
    descents on tours and orders. So after `patience` iterations without progress, the search starts
    again from the best solution, perturbed as in `ils` and after a descent. On tours and orders,
    `patience` starts at 3 by default. It grows by one with each restart that brings no new best
    solution, up to n / 10. It is 2n on partitions, and 10n on other problems. `details` has the
    numbers of `iterations` and of `restarts`.
    """
    search, n = run.search(params), run.instance.n
    defaults = _BY_SHAPE[solution_shape(run.instance.problem)]
    tenure = params.tenure or min(max(2, defaults.tenure * n), _LONGEST_TENURE)
    shortest, longest = (round(tenure * (1 + sign * params.spread)) for sign in (-1, 1))
    most = max(5, round(defaults.patience * n)) if params.patience is None else params.patience
    least = _LEAST_PATIENCE if defaults.impatient and params.patience is None else most
    searching = TabuSearch(search, shortest, longest, (params.forbid or defaults.forbid) == "item")
    perturbation = params.perturbation_of(search, run.instance)
    iterations = restarts = failures = 0
    while True:
        best = search.best_cost
        search.descend()
        iterations += searching.search_until_stuck(min(least + failures, most) or _FOR_EVER)
        failures = 0 if search.best_cost < best else failures + 1
        if not search.moves or run.clock.exhausted:
            break
        search.restore_best()
        perturbation.apply()
        restarts += 1
    run.details.update(iterations=iterations, restarts=restarts)
