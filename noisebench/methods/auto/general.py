"""`auto`'s strategy "general": self-tuned logarithmic noise, which needs only a neighbourhood.

Logarithmic noise at a rate is Metropolis's rule at that temperature. Two temperatures can be
measured whatever the problem and its units: the melting one, at which the search leaves a local
optimum far behind, and the freezing one, at which it comes back to the level of a descent. Short
coolings then race from several multiples of the first, longer ones use the winner, and the last
ones reheat the best solution.
"""

import math

from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.methods.auto.schedule import Phase, TwoPhaseSchedule, quiet_temperature
from noisebench.methods.base.calibration import smallest_uphill_deltas
from noisebench.methods.base.geometric import geometric
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.run import Run

_MULTIPLES = (0.5, 1.0, 2.0, 4.0)  # of the measured first temperature: those that race
_RACE_SWEEPS = 60  # a shorter cooling says little about a longer one
_STAGES = (24, 6)  # the temperatures in each phase of a cooling


def solve(run: Run, params: SearchParams) -> None:
    """Spends the run's budget."""
    search = run.search(params)
    improve(run, search, smallest_uphill_deltas(run, search), run.size(params))


def improve(run: Run, search: Neighbourhood, uphill: list[float], sweep: int) -> None:
    """Spends the rest of the budget, from a local optimum.

    Args:
        run: The run.
        search: A search of that run, at a local optimum.
        uphill: What `smallest_uphill_deltas` measured there.
        sweep: The neighbourhood size NS.
    """
    clock, uphill = run.clock, uphill or [1.0]
    if not search.moves:
        return
    if clock.exhausted:
        run.end_preparation()
        return
    used, trials = clock.used, clock.trials
    with clock.share(0.15 * clock.left):
        level = search.cost
        melting = _melting_temperature(search, uphill[len(uphill) // 2], sweep)
        freezing = _freezing_temperature(search, melting, level, sweep)
    sweeps = clock.left * (clock.trials - trials) / max(clock.used - used, 1e-9) / sweep
    t_start = max(melting, 2 * freezing)
    t_mid = max(freezing / 3, t_start / 8)
    t_end = max(min(t_mid / 3, quiet_temperature(uphill)), 1e-4 * t_mid)
    schedule = TwoPhaseSchedule(t_mid, t_end, final_share=0.1)  # the rest is for the descent

    if rounds := min(int(0.2 * sweeps / _RACE_SWEEPS / len(_MULTIPLES)), 4):
        with clock.share(0.2 * clock.left):
            t_start = _race(search, schedule, [each * t_start for each in _MULTIPLES], rounds)
    run.details.update(r_max=t_start, r_min=t_end)

    # A larger budget buys both longer coolings and more of them.
    count = max(1, int(math.sqrt(sweeps / max(search.items, 50))))
    fresh = (count + 1) // 2
    for done in range(count):
        if clock.exhausted:
            break
        if done and done < fresh:
            search.randomise()
        elif done:
            search.restore_best()
        position = 1 if done < fresh else 0.3 + 0.7 * run.random.uniform()
        amount = 0.98 * clock.left / (count - done)
        _cool(search, schedule, geometric(t_mid, t_start, position), amount)
    search.restore_best()
    search.walk(None, "logarithmic", t_end)


def _melting_temperature(search: Neighbourhood, temperature: float, sweep: int) -> float:
    """Heats a local optimum until many items move, and each has cost half a temperature."""
    clock, level = search.clock, search.cost
    nearest, closeness = temperature, 0.0
    for _ in range(40):
        before = clock.accepted
        search.walk(sweep, "logarithmic", temperature)
        moved, risen = (clock.accepted - before) / search.items, search.cost - level
        # Where the cost cannot rise that far, the temperature that came nearest will do.
        score = min(1, 4 * moved) * min(1, 2 * risen / temperature / search.items)
        if score > closeness:
            nearest, closeness = temperature, score
        if clock.exhausted or score == 1 or (closeness > 0.2 and temperature > 5 * nearest):
            break
        temperature = min(1.5 * temperature, 1e290)
    return nearest


def _freezing_temperature(
    search: Neighbourhood, temperature: float, level: float, sweep: int
) -> float:
    """Cools until the cost is back at `level`, that of a descent, or until few items move."""
    clock = search.clock
    costs: dict[float, float] = {}
    while len(costs) < 40 and temperature > 1e-300:
        before = clock.accepted
        search.walk(2 * sweep, "logarithmic", temperature)
        if clock.exhausted or search.cost <= level or clock.accepted - before < search.items / 5:
            return temperature
        costs[temperature] = search.cost
        temperature *= 0.8
    # The descent was unusually good, and ties keep the walk moving: take where it levelled off.
    lowest, highest = min(costs.values(), default=0), max(costs.values(), default=0)
    flat = (tried for tried, cost in costs.items() if cost - lowest <= (highest - lowest) / 8)
    return max(flat, default=temperature)


def _cool(search: Neighbourhood, schedule: TwoPhaseSchedule, t_start: float, amount: float) -> None:
    """Anneals for about `amount` of the budget, and ends at a local optimum."""
    for phase, stages in zip(schedule.phases(t_start, amount), _STAGES, strict=True):
        _walk_in_stages(search, phase, stages)
    search.descend()


def _walk_in_stages(search: Neighbourhood, phase: Phase, stages: int) -> None:
    clock, each = search.clock, phase.amount / stages
    with clock.share(phase.amount):
        while search.moves and not clock.exhausted:
            temperature = geometric(phase.first, phase.last, clock.progress + 0.5 / stages)
            with clock.share(each if clock.timed else math.ceil(each)):
                search.walk(None, "logarithmic", temperature)


def _race(
    search: Neighbourhood, schedule: TwoPhaseSchedule, starts: list[float], rounds: int
) -> float:
    """The first temperature whose coolings end best. Ties go to the hotter, which is safer."""
    clock = search.clock
    totals = dict.fromkeys(sorted(starts, reverse=True), 0.0)
    amount = 0.9 * clock.left / rounds / len(starts)
    for _ in range(rounds):
        costs = []
        for t_start in totals:
            search.randomise()
            _cool(search, schedule, t_start, amount)
            costs.append(search.cost)
            if clock.exhausted:
                break
        else:
            for t_start, cost in zip(totals, costs, strict=True):
                totals[t_start] += cost
        if clock.exhausted:
            break
    return min(totals, key=totals.__getitem__)
