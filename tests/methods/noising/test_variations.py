"""The noising scheme's schedules, and its results against independent ones."""

import math
import statistics

import pytest

import noisebench as nb
from noisebench.kernels.clock import Clock
from noisebench.kernels.lop.shift import Shift
from noisebench.kernels.random import Random
from noisebench.kernels.schedule import Schedule
from noisebench.methods.base.noising_scheme import NoisingScheme
from tests.support.twins import CLASSES, random_instance, search_on


def rates(trials, r_max, r_min, geometric=False, stage=10):
    """The rate of each stage of a schedule."""
    schedule = Schedule(clock := Clock(trials), r_max, r_min, geometric, stage)
    seen = []
    while clock.left:
        seen.append(schedule.rate())
        clock.trials += min(schedule.left_in_stage(), clock.left)
    return seen


class Recorder(Shift):
    """A search that notes the trials at which a scheme asks for more than walks.

    A descent takes 30 trials.
    """

    def __init__(self, trials):
        lop = random_instance("lop", 3)
        super().__init__(lop.matrix, lop.margins, Clock(trials), Random(0))
        self.randomise()
        self.descents, self.restarts = [], []

    def descend(self, exploration):
        self.descents.append(self.clock.trials)
        self.clock.trials += min(30, self.clock.left)

    def restore_best(self):
        self.restarts.append(self.clock.trials)


def recorded(trials, scheme):
    search = Recorder(trials)
    scheme.apply(search, 10)
    return search


def test_the_rate_falls_by_equal_steps_from_r_max_to_r_min():
    assert rates(50, 80, 20) == rates(41, 80, 20) == pytest.approx([80, 65, 50, 35, 20])


def test_a_geometric_rate_falls_by_equal_ratios_after_each_stage():
    assert rates(60, 9, 1, geometric=True, stage=20) == pytest.approx([9, 3, 1])


@pytest.mark.parametrize("problem", CLASSES)
def test_a_scheme_walks_each_stage_at_its_own_rate(problem):
    instance = random_instance(problem, 20)
    whole, stages = search_on(instance, trials=5000), search_on(instance, trials=5000)
    NoisingScheme("uniform", 80, 0, exploration="random").apply(whole, 1000)
    for rate in (80, 60, 40, 20, 0):
        stages.walk(1000, "uniform", rate, "random")
    assert whole.solution().tolist() == stages.solution().tolist()
    assert whole.clock.accepted == stages.clock.accepted


def test_descents_follow_each_four_sizes_of_noised_trials():
    assert recorded(140, NoisingScheme("uniform", 1, 1, descent_every=4)).descents == [40, 110]


@pytest.mark.parametrize(("restarts", "count"), [("sqrt", 30), (7, 7), (0, 0)])
def test_returns_to_the_best_are_as_many_as_asked(restarts, count):
    assert len(recorded(9000, NoisingScheme("uniform", 1, 0, restarts=restarts)).restarts) == count


@pytest.mark.parametrize("problem", CLASSES)
@pytest.mark.parametrize(
    ("method", "settings"),
    [("noising1", {}), ("noising2", {"descent_every": 4, "restarts": "sqrt"})],
)
@pytest.mark.parametrize("exploration", [None, "random"])
def test_the_papers_methods_are_settings_of_the_scheme(problem, method, settings, exploration):
    instance = random_instance(problem, 30)
    shared = {"r_max": 30, "r_min": 5, "exploration": exploration}
    named = nb.solve(instance, method, "50NS", **shared)
    general = nb.solve(instance, "noising", "50NS", **shared, **settings)
    assert (named.solution, named.accepted) == (general.solution, general.accepted)


def test_rates_can_be_relative_to_the_weights():
    instance = nb.Cpp([[0, 2, -6], [2, 0, 1], [-6, 1, 0]])
    for scale, unit in (("max-weight", 6), ("mean-weight", 3)):
        result = nb.solve(instance, "noising", 100, scale=scale, r_max=0.5, r_min=0.25)
        assert (result.details["r_max"], result.details["r_min"]) == (unit / 2, unit / 4)


@pytest.mark.parametrize("problem", CLASSES)
@pytest.mark.parametrize("method", ["noising1", "noising2", "sa", "threshold"])
def test_calibrated_defaults_beat_a_descent_whatever_the_unit(problem, method):
    matrix = random_instance(problem, 60).matrix
    for factor in (1e-6, 10**6):
        instance = CLASSES[problem](matrix * factor)
        tuned, plain = (
            statistics.mean(nb.solve(instance, name, "300NS", seed).value for seed in range(3))
            for name in (method, "descent")
        )
        assert tuned < plain if instance.sense == "min" else tuned > plain


# Means and deviations of benchmarks/textbook.c over 400 runs.
@pytest.mark.parametrize(
    ("method", "budget", "mean", "deviation"),
    [
        ("descent", "100NS", 7568, 153),
        ("noising1", "100NS", 7060, 54),
        ("noising2", "100NS", 7059, 65),
        ("sa", "100NS", 7101, 58),
        ("noising1", "1000NS", 7010, 32),
        ("noising2", "1000NS", 6981, 26),
        ("sa", "1000NS", 7015, 37),
    ],
)
def test_gr120_agrees_with_the_textbook(data, method, budget, mean, deviation):
    instance = nb.load(next(data.rglob("gr120.tsp")))
    rates = {"descent": {}, "sa": {"t_start": 80}}.get(method, {"r_max": 80, "r_min": 20})
    runs = 100 if budget == "100NS" else 25
    ours = statistics.mean(
        nb.solve(instance, method, budget, s, **rates).value for s in range(runs)
    )
    assert abs(ours - mean) < 3.5 * deviation * math.sqrt(1 / runs + 1 / 400)
