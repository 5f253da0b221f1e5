"""For problems with a deep local search: breed local optima if the budget allows, then kick."""

from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.run import Run
from noisebench.problems import Solution
from noisebench.problems.protocols.iterated_search import IteratedSearchOps, Pool

# A smaller pool does worse than kicks alone.
LEAST_MEMBERS = 8
BREEDING_SHARE = 0.9
# Generations without a change that end a pool, and pools without a better solution that end all.
PATIENCE = 3
FIRST_RATE = 0.4
STAGES = 16


def solve(run: Run, params: SearchParams) -> None:
    """Spends the run's budget with the instance's kit."""
    clock = run.clock
    pools: list[int] = []
    run.details["populations"] = pools
    if (start := run.first_solution(params)) is not None:
        run.offer(start)
    kit = run.instance.kit(clock, run.random)
    constructed = kit.construct()
    run.offer(constructed)
    if (search := kit.search()) is None:
        _descend_plainly(run, constructed if start is None else start)
        return
    run.adopt(search, constructed if start is None else start)
    before = clock.used
    kit.local_search()
    # The settling of a given start says nothing about that of a constructed one.
    if start is not None and clock.progress < 0.2:
        before = clock.used
        search.load(kit.vary())
        kit.local_search()
    each = clock.used - before
    with clock.share(BREEDING_SHARE * clock.left):
        _breed_pools(kit, search, each, pools)
    if not clock.exhausted:
        search.restore_best()
    for stage in range(STAGES - 1, -1, -1):
        with clock.share(clock.left / (stage + 1)):
            kit.kick(FIRST_RATE * stage / STAGES)


def _descend_plainly(run: Run, start: Solution) -> None:
    """For a budget too short for the kit's set-up. A small instance's usual moves need none."""
    instance = run.instance
    usual = instance.neighbourhoods()[0]
    if instance.restricted_neighbourhood() == usual and not run.clock.exhausted:
        search = instance.neighbourhood(usual, run.clock, run.random)
        run.adopt(search, start)
        search.descend()


def _breed_pools(
    kit: IteratedSearchOps, search: Neighbourhood, each: float, sizes: list[int]
) -> None:
    """Breeds pools as large as the budget allows, given what it costs to make one member."""
    clock, ratio, fruitless = search.clock, kit.breeding_cost(), 0
    while (
        fruitless < PATIENCE
        and kit.largest_pool() >= LEAST_MEMBERS
        and clock.left > LEAST_MEMBERS * each * (1 + ratio)
    ):
        champion, record = search.best_solution(), search.best_cost
        pool, size = kit.pool(kit.largest_pool() + 1), 0
        with clock.share(clock.left / (1 + ratio)):
            while size < kit.largest_pool() and not clock.exhausted:
                search.load(kit.vary())
                kit.local_search()
                pool.add(search.solution())
                size += 1
            making = clock.used
        before = clock.used
        _breed(pool, search)
        if not size or not making or clock.exhausted:
            sizes.append(size)
            return
        # The earlier best comes in last, or the whole pool would take after it.
        pool.add(champion)
        _breed(pool, search)
        sizes.append(size)
        each, ratio = making / size, (clock.used - before) / making
        fruitless = 0 if search.best_cost < record else fruitless + 1


def _breed(pool: Pool, search: Neighbourhood) -> None:
    idle = 0
    while idle < PATIENCE and not search.clock.exhausted:
        idle = 0 if pool.breed() else idle + 1
        if pool.best_cost() < search.best_cost:
            search.load(pool.best_solution())
