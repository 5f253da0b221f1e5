"""Each step of §4 of the self-tuning paper, on a search whose costs are scripted."""

from itertools import chain, count, repeat

import pytest

from noisebench.kernels.clock import Clock
from noisebench.methods.noising.self_tuning import MOST_STEPS, SelfTuning, SeriesMember

NS = 40_000


class PythonNeighbourhood:
    """Descents end at the given costs, in turn; a walk accepts `share(rate)` of its trials."""

    def __init__(self, optima, share=lambda rate: rate / (rate + 7), budget=10**12, rise=1):
        self.clock = Clock(budget)
        self.optima, self.share, self.rise = iter(optima), share, rise
        self.cost = self.best_cost = 10**6
        self.decisions, self.moves = 0, NS
        self.calls, self.rates = [], []

    def _spend(self, trials):
        self.clock.trials += min(trials, self.clock.left)

    def walk(self, trials, law, rate):
        if not self.calls or self.calls[-1][0] != "walk":
            self.rates.append(rate)
        self.calls.append(("walk", trials, law))
        self._spend(trials)
        self.decisions += trials
        self.clock.accepted += round(trials * self.share(rate))
        self.cost += self.rise

    def descend(self):
        self.calls.append("descend")
        self._spend(NS)
        self.clock.accepted += 10**6
        self.cost = next(self.optima)
        self.best_cost = min(self.best_cost, self.cost)

    def randomise(self):
        self.calls.append("randomise")

    def restore_best(self):
        self.calls.append("restore")
        self.cost = self.best_cost


def tuning_of(search, **state):
    return SelfTuning(search, "logarithmic", NS, **state)


def test_core_is_four_sweeps_and_a_descent():
    search = PythonNeighbourhood([50])
    tuning_of(search).core(7)
    assert search.calls == [("walk", 4 * NS, "logarithmic"), "descend"]


@pytest.mark.parametrize(("share", "sweeps"), [(0.2, 4), (0.31, 4), (0.5, 0.25)])
def test_a_probe_counts_only_noised_moves_and_ends_once_plainly_too_hot(share, sweeps):
    search = PythonNeighbourhood([50], share=lambda rate: share)
    assert tuning_of(search).probe(7) == (pytest.approx(share, abs=0.001), True)
    assert search.clock.trials == pytest.approx((sweeps + 1) * NS, abs=1)


@pytest.mark.parametrize(
    ("budget", "adjustment"), [(2000 * NS, 1.1), (1000 * NS, 1.1), (250 * NS, 1.4), (50 * NS, 2)]
)
def test_ten_descents_give_min_desc_and_the_adjustment(budget, adjustment):
    search = PythonNeighbourhood([9, 8, 7, 3, 6, 5, 9, 9, 9, 9], budget=budget)
    tuning = tuning_of(search)
    tuning.first_descents()
    assert search.calls == ["descend"] + 9 * ["randomise", "descend"]
    assert min(tuning.descents) == 3
    assert tuning.adjustment == pytest.approx(adjustment)


@pytest.mark.parametrize("rates", [[0.5, 1, 2, 4], [16, 8, 4, 2]])
def test_the_first_rate_crosses_thirty_percent_from_either_side(rates):
    search = PythonNeighbourhood(repeat(50))  # 30% at rate 3
    assert tuning_of(search, adjustment=2).first_rate(rates[0]) == rates[-1]
    assert search.rates == rates


def test_the_first_rate_stops_falling_when_only_ties_pass():
    search = PythonNeighbourhood(repeat(50), share=lambda rate: 0.6, rise=0)
    assert tuning_of(search).first_rate(5) == 5


def test_the_first_rate_is_reached_from_a_guess_that_is_far_off():
    search = PythonNeighbourhood(repeat(50))
    assert 3 <= tuning_of(search, adjustment=1.1).first_rate(1e-9) <= 6


def test_the_first_rate_stays_sensible_when_most_moves_are_forbidden():
    search = PythonNeighbourhood(repeat(50), share=lambda rate: 0.1 * rate / (rate + 7))
    assert tuning_of(search, adjustment=2).first_rate(1) == 4
    assert len(search.rates) == MOST_STEPS


def test_a_member_starts_afresh_and_falls_to_zero_by_equal_steps():
    search = PythonNeighbourhood(chain([90], repeat(95)))
    search.best_cost = 70
    member = tuning_of(search, descents=[100]).member(8, 5)
    assert search.calls[:2] == ["randomise", "descend"]
    assert search.rates == [8, 6, 4, 2, 0]
    assert member.threshold == (90 + 70) / 2
    assert member.good_rate is None


def test_good_rate_averages_the_improving_rates_from_the_threshold_on():
    # Rates are 6, 5, ... 0. The gain at 6 comes too early; that at 3 counts though it ends above.
    search = PythonNeighbourhood([100, 90, 79, 95, 85, 85, 60, 61])
    search.best_cost = 60
    assert tuning_of(search, descents=[100]).member(6, 7).good_rate == (5 + 3 + 1) / 3


def test_the_rate_is_raised_from_the_best_solution_until_the_threshold_is_lost():
    search = PythonNeighbourhood([70, 79, 80])
    assert tuning_of(search, adjustment=2).adjusted(3, 80) == 12
    assert search.rates == [3, 6, 12]
    assert search.calls[0] == "restore"
    assert search.calls.count("restore") == 1


@pytest.mark.parametrize(("good_rate", "rate"), [(5, 5), (None, 12)])
def test_without_a_good_rate_a_lucky_descent_does_not_stop_the_raising(good_rate, rate):
    search = PythonNeighbourhood([80, 89, 90])
    search.best_cost = 80
    tuning = tuning_of(search, adjustment=2, descents=[80, 110, 110])
    assert tuning.rate_of(SeriesMember(6, 80, good_rate=good_rate)) == rate


def test_the_raising_ends_though_the_threshold_is_never_lost():
    search = PythonNeighbourhood(repeat(0))
    tuning_of(search).adjusted(1, 80)
    assert len(search.rates) == MOST_STEPS


@pytest.mark.parametrize("sweeps", [700, 1500, 1700, 3000, 20_000])
def test_the_series_doubles_and_its_last_member_takes_the_rest(sweeps):
    search = PythonNeighbourhood(chain([40], repeat(50)), budget=sweeps * NS)
    tuning = tuning_of(search)
    tuning.solve(lambda: 3.0)
    *early, last = [member.cores for member in tuning.series]
    assert early == [10 * 2**i for i in range(len(early))]
    assert 2 * early[-1] <= last <= 6 * early[-1] + 2
    assert last > sum(early)
    assert search.clock.left == 0
    cooling = search.rates[-last:]
    assert cooling == sorted(cooling, reverse=True)
    assert (cooling[0], cooling[-1]) == (tuning.series[-1].r_max, 0)


def test_each_member_inherits_the_weighted_mean_of_the_earlier_rates():
    search = PythonNeighbourhood((1000 - k // 7 + 40 * (k % 3) for k in count()), budget=5000 * NS)
    tuning = tuning_of(search)
    tuning.solve(lambda: 3.0)
    rates = [member.rate for member in tuning.series]
    assert len(set(rates)) > 4
    for i, member in enumerate(tuning.series[1:], 1):
        assert member.r_max == pytest.approx(sum(2**j * rates[j] for j in range(i)) / (2**i - 1))


def test_a_member_with_no_good_rate_hands_on_half_of_its_own():
    tuning = tuning_of(PythonNeighbourhood(chain([40], repeat(50)), budget=1000 * NS))
    tuning.solve(lambda: 3.0)
    assert tuning.series[1].r_max == tuning.series[0].r_max / 2
