"""The MAX-MIN ant system."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta

from noisebench.kernels.tsp.ant_colony import AntColony
from noisebench.methods.base.method import method
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.run import Run
from noisebench.parameters import ParamFault
from noisebench.problems import Instance, Tsp

MOST_CITIES = 10_000  # the weights then take 800 MB


class MmasParams(SearchParams, frozen=True, kw_only=True):
    """The parameters of `mmas`."""

    alpha: Annotated[float, Meta(ge=0, le=1000, description="the pheromone's exponent")] = 1.0
    beta: Annotated[float, Meta(ge=0, le=1000, description="the exponent of 1 / distance")] = 20.0
    rho: Annotated[float, Meta(ge=0, le=1, description="the share that evaporates")] = 0.5
    ants: Annotated[int, Meta(ge=1, le=10**9, description="tours between two updates")] = 5
    tau_min: Annotated[float, Meta(gt=0, description="the least pheromone on an edge")] = 0.01
    tau_max: Annotated[float, Meta(gt=0, description="the most, and the first")] = 0.99
    update: Annotated[
        Literal["global-best", "iteration-best"], Meta(description="the tour that lays pheromone")
    ] = "global-best"

    def faults(self) -> Iterator[ParamFault]:
        if self.tau_min > self.tau_max:
            cause = f"tau_min ({self.tau_min:g}) must not exceed tau_max ({self.tau_max:g})"
            yield "tau_min", cause
        elif self.alpha * math.log10(self.tau_max / self.tau_min) > 100:
            yield "alpha", "(tau_max / tau_min) ^ alpha must not exceed 1e100"

    def faults_on(self, instance: Instance) -> Iterator[ParamFault]:
        yield from super().faults_on(instance)
        if self.neighbourhood in instance.neighbourhoods()[1:]:
            yield "neighbourhood", f"mmas builds tours, and makes no {self.neighbourhood} moves"
        if instance.n > MOST_CITIES:
            cause = f"it keeps a weight for each pair of cities, and takes at most {MOST_CITIES:,}"
            yield None, f"{instance.name} is too large for mmas: {cause}"


@method("mmas", revision=3, problems=("tsp",))
def mmas(run: Run, params: MmasParams) -> None:
    """Ants build tours, choosing each city with a weight of pheromone^alpha / distance^beta.

    Stützle and Hoos's MAX-MIN ant system, as Burup simplifies it (2015, Figure 3.5): no local
    search and no candidate lists, and a deposit of 1 on each edge of the best tour. The defaults
    are those of its §5.3.3. A tour counts n trials, and `start` is the best tour until an ant
    matches it. It makes no moves, so it refuses any `neighbourhood` but the default.

    Where the thesis is silent: pheromone begins at `tau_max`; each iteration has its own best
    tour; an ant takes an unvisited city at distance 0 before any other; and if a distance is
    negative, the ants see all of them raised until the least is 1/n of their range.

    Its tours are shorter than the thesis reports. Those figures are matched by `alpha: 0`, and the
    thesis itself finds that pheromone had next to no effect in its program.

    Details: `tours` built, and whole `iterations`.
    """
    tsp = run.instance
    assert isinstance(tsp, Tsp)
    first = run.first_solution(params)
    first = run.random.permutation(tsp.n) if first is None else first
    run.offer(first)
    run.details.update(tours=0, iterations=0)
    if tsp.n < 4:
        return
    shift = 0.0
    if tsp.kernel_distances.negative:
        least, most = float(tsp.matrix.min()), float(tsp.matrix.max())
        shift = (most - least) / tsp.n - least
    colony = AntColony(
        tsp.kernel_distances,
        shift,
        first,
        run.clock,
        run.random,
        alpha=params.alpha,
        beta=params.beta,
        rho=params.rho,
        ants=params.ants,
        tau_min=params.tau_min,
        tau_max=params.tau_max,
        global_best=params.update == "global-best",
    )
    shortest = colony.best_length
    while colony.build():
        if colony.best_length < shortest:
            shortest = colony.best_length
            run.offer(colony.best_tour(), shortest)
    run.details.update(tours=colony.tours, iterations=colony.tours // params.ants)
