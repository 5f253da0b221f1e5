"""`memetic`: a genetic algorithm whose offspring are improved by another method."""

import math
from collections.abc import Iterator
from typing import Annotated, Any

import msgspec
from msgspec import Meta

from noisebench.errors import InputError
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.methods.base.method import method
from noisebench.methods.base.nested import NestedRun
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.population import Member, Population
from noisebench.methods.base.run import Run
from noisebench.methods.memetic.improver import Improver, improver_named
from noisebench.parameters import ParamFault, parameters
from noisebench.problems import Instance, Solution, Value
from noisebench.problems.protocols.crossover import HasCrossover

_LEAST_DESCENTS = 8  # an improvement gets at least the budget of so many descents
_PATIENCE = 3  # generations without a gain before a restart


class MemeticParams(SearchParams, frozen=True, kw_only=True):
    """The parameters of `memetic`."""

    population: Annotated[int, Meta(ge=2, description="how many solutions are kept")] = 10
    improver: Annotated[
        str, Meta(description="the method for each offspring, as NAME or NAME(KEY=VALUE, ...)")
    ] = "noising1"
    generations: Annotated[
        int, Meta(ge=1, description="how many times `population` offspring share the budget")
    ] = 10

    @classmethod
    def parameter_with_placeholders(cls) -> str:
        return "improver"

    def improving(self) -> Improver:
        """The method that `improver` names, with its parameters."""
        return improver_named(self.improver, self.neighbourhood)

    def faults(self) -> Iterator[ParamFault]:
        try:
            self.improving()
        except InputError as error:
            yield "improver", str(error)

    def faults_on(self, instance: Instance) -> Iterator[ParamFault]:
        own = list(super().faults_on(instance))
        yield from own
        if not own:
            improver, params = self.improving()
            yield from (("improver", cause) for _, cause in improver.faults_on(instance, params))

    def neighbourhood_on(self, instance: Instance) -> str:
        return self.improving().params.neighbourhood_on(instance)


class Replacement:
    """The rule by which offspring join the population, and by which that is restarted.

    Members count as alike if their costs are equal, so no offspring adds a second solution of the
    same cost to a full population.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self.population = Population(distance=lambda one, other: abs(one - other))
        self.restarts = 0
        self._fruitless = 0  # offspring since the last that displaced the worst member

    @property
    def full(self) -> bool:
        """Whether the population has its size, and so breeds."""
        return len(self.population) == self.size

    def admit(self, cost: Value, solution: Solution) -> None:
        """Offers the population an improved solution."""
        population, newcomer = self.population, Member(cost, solution, features=cost)
        if not self.full:
            population.add(newcomer)
            return
        rounding = 1e-12 * abs(cost) if isinstance(cost, float) else 0
        self._fruitless += 1
        if tied := population.near(newcomer, rounding):
            del population.members[tied[0]]
            population.add(newcomer)
        elif population.admit(newcomer, self.size, rounding):
            self._fruitless = 0
        if self._fruitless >= _PATIENCE * self.size:
            del population.members[1:]
            self.restarts += 1
            self._fruitless = 0


@method("memetic", revision=3)
def memetic(run: Run, params: MemeticParams) -> None:
    """Breeds a population of solutions, each improved by another method before it joins.

    This is the hybrid that Charon and Hudry (2001, §3.2) report on. They leave its details open:

    - The first member is a descent from `start`; the others are improved random solutions.
    - Two members drawn uniformly have one child: by order crossover for tours, by order-based
      crossover for linear orders, and by inheriting whole clusters for partitions. If the problem
      has no crossover, or the child is a copy, random moves from one parent make it instead.
    - The child replaces a member of equal cost, or else the worst if it is better. After three
      generations without such a gain, all members but the best are drawn anew.
    - The `improver` is the other method. Its runs share the budget equally: one for each first
      member, and `population` more for each generation. Each gets at least what eight descents
      take. One that ends sooner, such as `descent`, leaves more generations.
    - Parameters that the improver calibrates on its first solution are kept for the others.

    To sweep or tune a parameter of the improver, write a placeholder for it, as in
    `improver: "noising1(r_max={rate}, scale=calibrated)"`, and give `rate` like any parameter.

    A run's revision is this method's plus its improver's, less 1, so that a new revision of the
    improver gives new run ids.

    `details` has the numbers of `offspring` and `restarts`, and the `improver`'s parameters.
    """
    search, clock = run.search(params), run.clock
    improver, settings = params.improving()
    replacement, nested, offspring = Replacement(params.population), NestedRun(run), 0
    began = clock.used
    search.descend()
    replacement.admit(search.cost, search.solution())
    share = max(
        clock.total / min(params.population * (params.generations + 1), 10**30),
        _LEAST_DESCENTS * (clock.used - began),
    )
    while search.moves and not clock.exhausted:
        trials = clock.trials
        if replacement.full:
            child = _child(run, search, *replacement.population.parents(run.random))
            offspring += 1
        else:
            search.randomise()
            child = search.solution()
        with clock.share(share):
            cost, improved = nested.improve(improver, settings, child)
        run.offer(improved, cost)
        replacement.admit(cost, improved)
        settings = _with_calibrations(settings, nested)
        if clock.trials == trials and not clock.timed:
            break  # an improver that counts no trials would never spend the budget
    if not offspring and search.moves:
        run.end_preparation()
    run.details.update(
        offspring=offspring, restarts=replacement.restarts, improver=msgspec.to_builtins(settings)
    )


def _child(run: Run, search: Neighbourhood, first: Solution, second: Solution) -> Solution:
    """A crossover of two parents, or a mutation of the first if that gives nothing new."""
    instance, child = run.instance, None
    if isinstance(instance, HasCrossover):
        child = instance.recombine(first, second, run.random)
    if child is not None and child.tobytes() not in (first.tobytes(), second.tobytes()):
        return child
    search.load(first)
    # No delta reaches this threshold, so every move that exists is taken.
    search.walk(2 + math.isqrt(search.items), "threshold", 1e308, "random")
    return search.solution()


def _with_calibrations(settings: SearchParams, nested: NestedRun) -> SearchParams:
    """The improver's parameters, with those that it has just calibrated filled in.

    A method records each parameter that it measured in `details`, under the parameter's name.
    """
    scale = getattr(settings, "scale", "absolute")
    found: dict[str, Any] = {
        name: value
        for name, value in nested.details.items()
        if isinstance(value, float) and name in parameters(type(settings))
        if getattr(settings, name) is None or scale == "calibrated"
    }
    # The record is in absolute units, and lacks a linear cooling's step.
    if not found or scale not in ("absolute", "calibrated"):
        return settings
    if scale == "calibrated":
        if getattr(settings, "cooling", None) == "linear" and getattr(settings, "alpha", None):
            return settings
        found["scale"] = "absolute"
    fixed = msgspec.structs.replace(settings, **found)
    return settings if any(fixed.faults()) else fixed
