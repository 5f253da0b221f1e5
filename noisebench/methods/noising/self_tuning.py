"""The self-tuning of Charon and Hudry's "Self-tuning of the noising methods", §3.3 and §4."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Literal

from noisebench.kernels.neighbourhood import Neighbourhood

CORE_SWEEPS = 4
FIRST_DESCENTS = 10
FIRST_CORES = 10
ACCEPTED_SHARE = 0.3
THRESHOLD_WEIGHT = 0.5

# The paper's loops have no bound. These are reached only where those would hardly end.
MOST_STEPS = 80
_DOUBLE_AFTER = 40
_HIGHEST_RATE = 1e300


def adjustment_for(descent: float, budget: float) -> float:
    """The factor by which rates are searched, given what a descent takes of the budget.

    >>> [round(adjustment_for(descent, 10_000), 2) for descent in (1, 10, 55, 100, 5000)]
    [1.1, 1.1, 1.55, 2.0, 2.0]
    """
    position = (descent / budget - 1 / 1000) / (1 / 100 - 1 / 1000)
    return 1.1 + 0.9 * min(max(position, 0), 1)


def weighted_rate(rates: Sequence[float]) -> float:
    """The mean of the members' rates, each counting twice as much as the one before.

    >>> weighted_rate([70, 14, 7])
    18.0
    """
    return fmean(rates, [2.0 ** (j - len(rates)) for j in range(len(rates))])


@dataclass
class SeriesMember:
    """One classic noising method of the series."""

    r_max: float
    threshold: float  # a cost
    cores: int = 0
    good_rate: float | None = None
    rate: float | None = None  # the paper's r_i; the last member has none


@dataclass
class SelfTuning:
    """The self-tuned noising method: a series of noising methods, each setting the next one's rate.

    The names Core, minDesc, goodRate and adjustment are the paper's. Amounts are in the unit of the
    budget, so trials can stand for the paper's CPU time.
    """

    search: Neighbourhood
    law: Literal["logarithmic", "data"]
    size: int  # NS
    accepted_share: float = ACCEPTED_SHARE
    threshold_weight: float = THRESHOLD_WEIGHT  # the α of §5.4
    descents: list[float] = field(default_factory=list)  # their costs; minDesc is the least
    adjustment: float = 2.0
    # The rate and the cost of each Core of the latest member, or of the preparatory stage.
    timings: list[tuple[float, float]] = field(default_factory=list)
    series: list[SeriesMember] = field(default_factory=list)

    def solve(self, guess: Callable[[], float]) -> None:
        """Spends the budget, from a random solution. `guess` gives the first rate to try."""
        clock = self.search.clock
        self.first_descents()
        if clock.exhausted:
            return
        rate = self.first_rate(guess())
        cores = FIRST_CORES
        while not clock.exhausted:
            # A member is the last if the next, twice as long, would not fit after it. The first
            # has only a rough rate and is timed at its hottest, so it must be far from fitting.
            room = (3 if self.series else 1 / 3) * cores * self.core_cost(rate)
            member = self.member(rate, cores if clock.left >= room else None)
            if not clock.exhausted:
                member.rate = self.rate_of(member)
                rate = weighted_rate([each.rate or 0.0 for each in self.series])
            cores *= 2

    def core(self, rate: float) -> None:
        """A Core (Figure 1): 4 NS noised trials at one rate, then a descent."""
        self.search.walk(CORE_SWEEPS * self.size, self.law, rate)
        self.search.descend()

    def probe(self, rate: float) -> tuple[float, bool]:
        """Runs a Core, and returns the share of moves accepted and whether they raised the cost."""
        search, clock = self.search, self.search.clock
        accepted, decisions, cost = clock.accepted, search.decisions, search.cost
        end = clock.trials + CORE_SWEEPS * self.size
        while True:
            search.walk(min(end - clock.trials, 1 + self.size // 4), self.law, rate)
            decided = search.decisions - decisions
            share = (clock.accepted - accepted) / max(1, decided)
            # Leaving a local optimum only makes moves easier, and these are the slowest of Cores.
            plainly_over = decided >= 2000 and share > 1.1 * self.accepted_share
            if plainly_over or clock.trials >= end or clock.exhausted or not search.moves:
                break
        raised = search.cost - cost > 1e-12 * abs(cost)
        search.descend()
        return share, raised

    def core_cost(self, r_max: float) -> float:
        """The budget that a Core will take, from the timed ones no hotter than `r_max`.

        Hotter ones are much slower, and would mislead.
        """
        alike = [cost for rate, cost in self.timings if rate <= r_max]
        return fmean(alike or [cost for _, cost in self.timings[-1:]] or [0])

    def first_descents(self) -> None:
        """§4.2: ten descents give minDesc and the adjustment."""
        clock = self.search.clock
        began = clock.used
        for count in range(FIRST_DESCENTS):
            if clock.exhausted:
                return
            self._descend(afresh=count > 0)
        self.adjustment = adjustment_for((clock.used - began) / FIRST_DESCENTS, clock.total)

    def first_rate(self, rate: float) -> float:
        """§4.2: the rate at which about 30% of the moves are accepted."""
        clock = self.search.clock
        tried: list[tuple[float, float]] = []
        while len(tried) < MOST_STEPS and not clock.exhausted:
            began = clock.used
            share, raised = self.probe(rate)
            self.timings = [(rate, clock.used - began)]
            tried.append((rate, share))
            rising = tried[0][1] < self.accepted_share
            # Ties pass at any rate, and can be over 30% alone: then a lower rate changes nothing.
            under = share < self.accepted_share
            if (not under) if rising else (under or not raised):
                return rate
            step = self.adjustment if len(tried) < _DOUBLE_AFTER else 2
            rate = min(rate * step, _HIGHEST_RATE) if rising else rate / step
        if tried and tried[0][1] < self.accepted_share:
            # So many moves are forbidden that 30% is out of reach; go by those that are not.
            enough = self.accepted_share * max(share for _, share in tried)
            return next(rate for rate, share in tried if share >= enough)
        return rate

    def member(self, r_max: float, cores: int | None) -> SeriesMember:
        """§4.3: so many Cores, or all that the budget has left, at rates that fall to 0."""
        search, clock = self.search, self.search.clock
        self._descend(afresh=True)
        member = SeriesMember(r_max, self._threshold(min(self.descents)))
        self.series.append(member)
        room = clock.left
        margin = min(self.core_cost(r_max), room / FIRST_CORES)
        self.timings = []
        efficient, improving, total = False, 0, 0.0
        while member.cores != cores and not clock.exhausted:
            if cores:
                rate = r_max * (1 - member.cores / (cores - 1))
            else:
                # The clock sets the rate, so that 0 comes with the last Core whatever they cost.
                rate = r_max * max(0.0, (clock.left - margin) / (room - margin))
            before, began = search.cost, clock.used
            self.core(rate)
            if cores:
                self.timings.append((rate, clock.used - began))
            member.cores += 1
            efficient = efficient or search.cost < member.threshold
            if efficient and before - search.cost > 1e-12 * abs(before):
                improving, total = improving + 1, total + rate
        member.good_rate = total / improving if total else None
        return member

    def rate_of(self, member: SeriesMember) -> float:
        """§4.3: the r_i that a member hands on."""
        if member.good_rate:
            return self.adjusted(member.good_rate, member.threshold)
        # Either the rate was too high, or a lucky descent put the threshold out of reach. Against
        # that threshold no raising would succeed, and the rate would be halved for ever.
        return self.adjusted(member.r_max / 2, self._threshold(fmean(self.descents)))

    def adjusted(self, rate: float, threshold: float) -> float:
        """§4.3: raises the rate until it drives the best solution back over the threshold."""
        search = self.search
        search.restore_best()
        for _ in range(MOST_STEPS):
            self.core(rate)
            if search.cost >= threshold or search.clock.exhausted:
                break
            rate = min(rate * self.adjustment, _HIGHEST_RATE)
        return rate

    def _threshold(self, descent: float) -> float:
        return self.threshold_weight * descent + (1 - self.threshold_weight) * self.search.best_cost

    def _descend(self, *, afresh: bool) -> None:
        if afresh:
            self.search.randomise()
        self.search.descend()
        self.descents.append(self.search.cost)
