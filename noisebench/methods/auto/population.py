"""Many short coolings in a bath, first of random solutions and then of children of the best.

One long cooling tends to end in the widest valley, which is seldom the deepest. So a larger budget
buys both longer coolings and more of them, each as its square root.
"""

import math
from functools import partial

from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random
from noisebench.methods.auto import general
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.population import Elite, Member
from noisebench.methods.base.run import Run
from noisebench.problems import Solution
from noisebench.problems.protocols.population import PopulationOps

# A bath repays its tables only from about this many seconds for each weight, or sweeps of trials.
_LEAST_SECONDS, _LEAST_SWEEPS = 3e-8, 8
_LENGTH = 0.15  # a cooling has this × √(n × the budget's sweeps) sweeps
_RADIUS = 0.3  # members first keep this share of the founders' distance apart, and in the end none
_PATIENCE = 12  # coolings without a new best, beyond two for each member, before most go wild
_ROOM = 1.0  # the population is this × √coolings


def solve(run: Run, params: SearchParams) -> None:
    search, clock, n = run.search(params), run.clock, run.instance.n
    steps = general.escapes(run, search)
    least = _LEAST_SECONDS * n * n if clock.timed else _LEAST_SWEEPS * run.size(params)
    if steps and clock.left >= least:
        breeding = run.instance.breeding(clock, run.random)
        heat = breeding.heat(search.cost)
        if breeding.bath.ready and heat > 0:
            cooler = _Cooler(search, breeding, heat, general.fine_rate(steps))
            _evolve(run, cooler, run.size(params))
            return
    run.details["strategy"] = "general"
    general.improve(run, search, steps, run.size(params))


class _Cooler:
    """Cools a solution in the bath, and has the exact search finish and judge it."""

    def __init__(
        self, search: Neighbourhood, breeding: PopulationOps, heat: float, fine: float
    ) -> None:
        self.search, self.breeding, self.heat = search, breeding, heat
        self.setting = breeding.setting * heat
        # Light items still move long after the heavy ones have frozen.
        self.frozen = max(min(breeding.frozen * heat, fine), 1e-6 * heat)
        self.count = 0
        self._finishing = 0.0  # the most of the budget that the exact search has needed

    def cool(self, solution: Solution, height: float, amount: float) -> Member:
        bath, clock = self.breeding.bath, self.search.clock
        bath.load(solution)
        amount = min(amount, max(clock.left - self._finishing, 0.8 * clock.left))
        with clock.share(0.85 * amount):
            bath.cool(height * self.heat, self.setting)
        with clock.share(0.15 * amount):
            bath.cool(self.setting, self.frozen)
        self.count += 1
        return self.finish(bath.solution())

    def finish(self, solution: Solution) -> Member:
        search, clock = self.search, self.search.clock
        before = clock.used
        search.load(solution)
        search.descend()
        self._finishing = max(self._finishing, clock.used - before)
        return self.member()

    def shake(self, solution: Solution, amount: float, sweep: int) -> Member:
        """Alternates bursts of noise with exact descents, which find narrow valleys too."""
        search, clock = self.search, self.search.clock
        search.load(solution)
        search.descend()
        cost, solution = search.cost, search.solution()
        end, low = clock.used + amount, self.setting * math.sqrt(self.frozen / self.setting)
        while clock.used < end and self.can_go_on():
            rate = _between(search.random, low, 3 * self.heat)
            search.walk(sweep, "logarithmic", rate)
            search.descend()
            if search.cost <= cost:
                cost, solution = search.cost, search.solution()
            else:
                search.load(solution)
        return self.member()

    def member(self) -> Member:
        solution = self.search.solution()
        return Member(self.search.cost, solution, self.breeding.traits(solution))

    def can_go_on(self) -> bool:
        clock = self.search.clock
        return not clock.exhausted and clock.left > 2 * self._finishing


def _evolve(run: Run, cooler: _Cooler, sweep: int) -> None:
    clock, breeding, search = run.clock, cooler.breeding, cooler.search
    elite = Elite(breeding.distance)
    elite.admit(cooler.member(), 1, 0)
    coolings = _count_coolings(run, cooler, sweep)
    amount = clock.left / coolings
    room = max(2, min(round(_ROOM * math.sqrt(coolings)), 48))

    for _ in range(max(round(breeding.founding * coolings), min(room, coolings))):
        if cooler.can_go_on():
            elite.admit(cooler.cool(breeding.scatter(), 1, amount), room, 0)
    radius, span = _RADIUS * elite.spread(), clock.left
    best, stalled = search.best_cost, 0
    while cooler.can_go_on():
        ahead = clock.left / span
        places = max(2, round(room * min(1, 0.2 + 1.6 * ahead)))
        wild = stalled > _PATIENCE + 2 * room and run.random.uniform() < 0.95
        child, height, length = _plan(breeding, elite, run.random, places, wild)
        if wild and run.random.uniform() < 0.12:
            newcomer = cooler.shake(child, amount, sweep)
        else:
            newcomer = cooler.cool(child, height, length * amount)
        grafted = breeding.graft(elite.members[0].solution, newcomer.solution)
        if grafted is not None and cooler.can_go_on():
            elite.admit(cooler.finish(grafted), places, radius * ahead)
        if elite.admit(newcomer, places, radius * ahead) and not wild:
            stalled //= 2  # the population is still maturing
        best, stalled = search.best_cost, 0 if search.best_cost < best else stalled + 1

    search.restore_best()
    search.walk(None, "logarithmic", cooler.frozen)
    run.details.update(
        r_max=cooler.heat, r_min=cooler.frozen, coolings=cooler.count, population=room
    )


def _plan(
    breeding: PopulationOps, elite: Elite, random: Random, places: int, wild: bool
) -> tuple[Solution, float, float]:
    """What to cool next, from which share of the heat, and for which share of the usual time."""
    between = partial(_between, random)
    if wild:
        # Careful coolings keep finding the same valley; hasty ones of all sorts find others.
        length = between(0.03, 0.3)
        if random.uniform() < 0.5:
            return breeding.scatter(), between(math.sqrt(breeding.setting), 1.2), length
        first, second = elite.parents(random)
        second = breeding.scatter() if random.uniform() < 0.5 else second
        return breeding.cross(first, second), between(breeding.setting, 1.5), length
    if len(elite.members) < places:
        return breeding.scatter(), 1.0, 1.0
    return breeding.cross(*elite.parents(random)), between(*breeding.reheat), 1.0


def _between(random: Random, low: float, high: float) -> float:
    return float(low * (high / low) ** random.uniform())


def _count_coolings(run: Run, cooler: _Cooler, sweep: int) -> int:
    """How many coolings should share the budget. A short one measures the speed, if need be."""
    clock, n = run.clock, run.instance.n
    sweeps = clock.left / sweep
    if clock.timed:
        bath, seconds, trials = cooler.breeding.bath, clock.used, clock.trials
        bath.load(cooler.search.solution())
        with clock.share(min(0.02 * clock.left, 0.05)):
            bath.cool(cooler.heat, cooler.frozen)
        sweeps *= (clock.trials - trials) / max(clock.used - seconds, 1e-9)
    # On a small instance, a shorter cooling would cost less than the bookkeeping around it.
    length = max(_LENGTH * math.sqrt(sweeps * n), n, min(1.5e4 / n, sweeps / 32))
    return max(1, int(sweeps / length))
