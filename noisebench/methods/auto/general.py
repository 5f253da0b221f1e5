"""Self-tuned logarithmic noise, for any problem: it needs only a neighbourhood.

Two rates can be measured whatever the problem and its units: the one that melts a local optimum,
and the one at which the walk, as it cools, settles again. Short coolings then race from several
multiples of the first, longer ones use the winner, and the last ones reheat the best solution.
"""

import math
from dataclasses import dataclass

from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.run import Run

_HEIGHTS = (0.5, 1.0, 2.0, 4.0)  # the first rates that race, as multiples of the measured one
_RACE_SWEEPS = 60  # a shorter cooling says little about a longer one
_STAGES = 24


def solve(run: Run, params: SearchParams) -> None:
    search = run.search(params)
    improve(run, search, escapes(run, search), run.size(params))


def escapes(run: Run, search: Neighbourhood) -> list[float]:
    """Descends to a local optimum, and gives some items' cheapest ways up from it, sorted."""
    search.descend()
    steps = []
    with run.clock.share(run.clock.left / 8):
        for item in run.random.permutation(search.items)[:48].tolist():
            if run.clock.exhausted:
                break
            deltas = search.weigh_item(item)
            if search.cost != int(search.cost):  # a tiny delta may be a tie, rounded
                deltas = deltas[deltas > 1e-14 * abs(search.cost)]
            if len(deltas := deltas[deltas > 0]):
                steps.append(float(deltas.min()))
    return sorted(steps)


def fine_rate(steps: list[float]) -> float:
    """A rate at which even the loosely held items come to rest."""
    return steps[len(steps) // 4] / 2


def improve(run: Run, search: Neighbourhood, steps: list[float], sweep: int) -> None:
    """Spends the rest of the budget, from the local optimum that `escapes` has measured."""
    clock, steps = run.clock, steps or [1.0]
    if not search.moves or clock.exhausted:
        return
    used, trials = clock.used, clock.trials
    with clock.share(0.15 * clock.left):
        level = search.cost
        melting = _melting_rate(search, steps[len(steps) // 2], sweep)
        settling = _settling_rate(search, melting, level, sweep)
    sweeps = clock.left * (clock.trials - trials) / max(clock.used - used, 1e-9) / sweep
    high = max(melting, 2 * settling)
    setting = max(settling / 3, high / 8)  # below this rate only details change
    cooler = _Cooler(search, setting, max(min(setting / 3, fine_rate(steps)), 1e-4 * setting))

    if heats := min(int(0.2 * sweeps / _RACE_SWEEPS / len(_HEIGHTS)), 4):
        with clock.share(0.2 * clock.left):
            high = _race(cooler, [height * high for height in _HEIGHTS], heats)
    run.details.update(r_max=high, r_min=cooler.frozen)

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
        height = 1 if done < fresh else 0.3 + 0.7 * run.random.uniform()
        cooler.cool(setting * (high / setting) ** height, 0.98 * clock.left / (count - done))
    search.restore_best()
    search.walk(None, "logarithmic", cooler.frozen)


def _melting_rate(search: Neighbourhood, rate: float, sweep: int) -> float:
    """Heats a local optimum until many items move, and the cost has risen by half a rate each."""
    clock, level = search.clock, search.cost
    nearest, closeness = rate, 0.0
    for _ in range(40):
        before = clock.accepted
        search.walk(sweep, "logarithmic", rate)
        moved, risen = (clock.accepted - before) / search.items, search.cost - level
        # Where the cost cannot rise that far, the rate that came nearest will do.
        score = min(1, 4 * moved) * min(1, 2 * risen / rate / search.items)
        if score > closeness:
            nearest, closeness = rate, score
        if clock.exhausted or score == 1 or (closeness > 0.2 and rate > 5 * nearest):
            break
        rate = min(1.5 * rate, 1e290)
    return nearest


def _settling_rate(search: Neighbourhood, rate: float, level: float, sweep: int) -> float:
    """Cools until the cost is back at a descent's level, or few items move."""
    clock = search.clock
    costs: dict[float, float] = {}
    while len(costs) < 40 and rate > 1e-300:
        before = clock.accepted
        search.walk(2 * sweep, "logarithmic", rate)
        if clock.exhausted or search.cost <= level or clock.accepted - before < search.items / 5:
            return rate
        costs[rate] = search.cost
        rate *= 0.8
    # The descent was lucky, and ties keep the walk moving: take the rate at which it levelled off.
    lowest, highest = min(costs.values(), default=0), max(costs.values(), default=0)
    flat = (rate for rate, cost in costs.items() if cost - lowest <= (highest - lowest) / 8)
    return max(flat, default=rate)


@dataclass(frozen=True)
class _Cooler:
    search: Neighbourhood
    setting: float
    frozen: float

    def cool(self, high: float, amount: float) -> None:
        """Spends about so much of the budget, and ends at a local optimum."""
        self._fall(high, self.setting, 0.85 * amount, _STAGES)
        self._fall(self.setting, self.frozen, 0.1 * amount, _STAGES // 4)
        self.search.descend()

    def _fall(self, high: float, low: float, amount: float, stages: int) -> None:
        clock = self.search.clock
        with clock.share(amount):
            while self.search.moves and not clock.exhausted:
                rate = high * (low / high) ** (clock.progress + 0.5 / stages)
                with clock.share(amount / stages if clock.timed else math.ceil(amount / stages)):
                    self.search.walk(None, "logarithmic", rate)


def _race(cooler: _Cooler, rates: list[float], heats: int) -> float:
    """The first rate whose coolings end best. Ties go to the hotter, which is safer."""
    search, clock = cooler.search, cooler.search.clock
    totals = dict.fromkeys(sorted(rates, reverse=True), 0.0)
    amount = 0.9 * clock.left / heats / len(rates)
    for _ in range(heats):
        costs = []
        for rate in totals:
            search.randomise()
            cooler.cool(rate, amount)
            costs.append(search.cost)
            if clock.exhausted:
                break
        else:
            for rate, cost in zip(totals, costs, strict=True):
                totals[rate] += cost
        if clock.exhausted:
            break
    return min(totals, key=totals.__getitem__)
