import math

import numpy as np
import pytest

import noisebench as nb
from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.methods.annealing.cooling import Cooling
from noisebench.methods.annealing.sa import SaParams

_RNG = np.random.default_rng(0)
_WEIGHTS = _RNG.integers(-20, 20, (12, 12))
TOUR = nb.Tsp.from_points(_RNG.integers(0, 1000, (30, 2)), rounding="nearest")
PROBLEMS = [TOUR, nb.Lop(_WEIGHTS / 3), nb.Cpp(_WEIGHTS + _WEIGHTS.T)]
COOLINGS = ["geometric", "linear", "logarithmic", "meer", "adaptive"]
BOTH = pytest.mark.parametrize("method", ["sa", "noisy-sa"])


class Thermometer:
    """A chain that only notes each step's temperature, and moves when it is above `frozen`."""

    def __init__(self, trials, frozen=0):
        self.clock, self.frozen = Clock(trials), frozen
        self.steps = self.changes = 0
        self.seen = []

    def begin(self):
        pass

    def follow(self, curve):
        for step in range(min(curve.steps, self.clock.left)):
            self.seen.append(curve(step))
            self.clock.trials += 1
            self.steps += 1
            self.changes += curve(step) > self.frozen
        return True


def temperatures(trials, first, last, frozen=0, counts_steps=True, **params):
    chain = Thermometer(trials, frozen)
    list(
        Cooling(SaParams(**params), first, last, 10, 35, counts_steps, Random(0)).repeat(
            chain, None
        )
    )
    return chain.seen


@pytest.mark.parametrize(
    ("params", "expected"),
    [
        ({"cooling": "linear"}, np.linspace(8, 2, 12)),
        ({"cooling": "linear", "plateau": 3}, np.repeat([8, 6, 4, 2], 3)),
        ({"cooling": "linear", "alpha": 2.5, "plateau": 2}, np.repeat([8, 5.5, 3, 2], 2)),
        ({"plateau": 1}, np.geomspace(8, 2, 12)),
        ({"alpha": 0.5}, [8, 4, 2]),
        ({"alpha": 0.5, "repetitions": 2}, [8, 4, 2] * 2),
        ({"cooling": "logarithmic"}, 8 * math.log(2) / np.log(np.arange(1, 13) + 1)),
        ({"cooling": "logarithmic", "d": 2}, 8 * math.log(2) / np.log(2 * np.arange(1, 9))),
        (
            {"cooling": "logarithmic", "b": 1},
            8 * (1 + math.log(2)) / (1 + np.log(np.arange(1, 13) + 1)),
        ),
        ({"cooling": "meer", "c": 5, "m": 2}, 8 * (1 - 1 / 20) ** np.arange(12)),
    ],
)
def test_coolings_follow_their_formulas(params, expected):
    assert temperatures(12, 8, 2, **params) == pytest.approx(expected)


def test_a_logarithmic_cooling_with_an_offset_ends_at_its_last_temperature():
    seen = temperatures(10**4, 8, 2, cooling="logarithmic", b=1)
    assert len(seen) == math.ceil(math.exp(4 * (1 + math.log(2)) - 1) - 1)
    assert seen[-1] == 2 < seen[-2]


def test_random_decreases_are_uniform_around_alpha():
    params = {"cooling": "linear", "alpha": 0.002, "random_alpha": True, "plateau": 2}
    seen = temperatures(10**5, 8, 2, **params)
    assert (seen[0], seen[-1], seen[::2]) == (8, 2, seen[1::2])
    falls = -np.diff(seen[::2])
    assert np.quantile(falls, [0, 0.25, 0.5, 1]) == pytest.approx([0, 1e-3, 2e-3, 4e-3], abs=1.5e-4)
    assert len(temperatures(9, 8, 2, **params)) == 9


@pytest.mark.parametrize(("method", "own"), [("sa", {}), ("noisy-sa", {"sigma": 0})])
def test_repetitions_can_start_at_random(method, own):
    def finals(**start):
        cold = {"t_start": 1e-9, "t_end": 1e-9, "repetitions": 12}
        return nb.solve(TOUR, method, "120NS", **cold, **own, **start).details["finals"]

    chained, afresh = finals(), finals(repeat_from="random")
    assert chained == sorted(chained, reverse=True)
    assert afresh != sorted(afresh, reverse=True)
    assert afresh[0] == chained[0]


@pytest.mark.parametrize(
    ("params", "words"),
    [
        ({"random_alpha": True}, "needs a linear cooling"),
        ({"repeat_from": "random"}, "needs two repetitions"),
        ({"b": 1}, "is for the cooling logarithmic"),
        ({"cooling": "logarithmic", "b": 1, "d": 2}, "not both"),
    ],
)
def test_a_variant_that_would_have_no_effect_is_refused(params, words):
    with pytest.raises(nb.InputError, match=words):
        nb.solve(TOUR, "sa", 10, **params)


def test_a_budget_of_unknown_steps_is_cooled_in_slices():
    seen = temperatures(5000, 8, 2, counts_steps=False, cooling="linear")
    assert seen == pytest.approx(np.linspace(8, 2, 5000), abs=0.03)


def test_adaptive_cooling_reheats_a_frozen_walk():
    seen = temperatures(1500, 100, 1, frozen=20, cooling="adaptive")
    assert seen[10] == pytest.approx(92.5)
    assert 20 * 0.925 < min(seen[500:]) <= 20 < max(seen[500:]) <= 20 / 0.925


def test_the_default_is_36_plateaus_of_logarithmic_noise():
    search = TOUR.neighbourhood("2-opt", Clock(), Random(3, TOUR.fingerprint))
    search.randomise()
    for plateau in range(36):
        search.walk(500, "logarithmic", 80 * 0.925**plateau, "random")
    record = nb.solve(TOUR, "sa", budget=36 * 500, seed=3, t_start=80)
    assert (record.value, record.accepted) == (search.best_cost, search.clock.accepted)


def test_meer_takes_m_as_a_multiple_of_n():
    details = nb.solve(TOUR, "sa", budget=1001, cooling="meer", m="2n", c=0.5).details
    assert details["t_start"] == 60**3
    assert details["t_end"] == pytest.approx(60**3 * (1 - 1 / 1800) ** 1000)


@BOTH
def test_algorithm_3_takes_the_mean_delta(method):
    # Every move of two items changes the value by 6.
    quiet = {"sigma": 0} if method == "noisy-sa" else {}
    pair = nb.Lop([[0, 7], [1, 0]])
    details = nb.solve(pair, method, budget=1000, p_start=0.8, p_end=0.001, **quiet).details
    assert details["t_start"] == pytest.approx(-6 / math.log(0.8))
    assert details["t_end"] == pytest.approx(-6 / math.log(0.001))


def test_halving_lowers_the_first_temperature_by_powers_of_two():
    plain, halved = (
        nb.solve(TOUR, "sa", budget=20_000, p_start=0.001, halve=halve).details["t_start"]
        for halve in (False, True)
    )
    assert plain / halved in (2, 4, 8, 16, 32, 64, 128, 256, 512)


@BOTH
def test_a_frozen_walk_stops_and_a_hot_one_does_not(method):
    def run(temperature, **more):
        fixed = {"t_start": temperature, "t_end": temperature}
        return nb.solve(TOUR, method, budget=100_000, patience=3000, **fixed, **more)

    cold, hot, choosy = run(3), run(300), run(300, min_gain=1000)
    assert cold.details["stagnated"]
    assert 3000 < cold.trials < 30_000
    assert (hot.details["stagnated"], hot.trials) == (False, 100_000)
    assert choosy.trials == 3000


def test_repetitions_are_chained_and_the_best_of_all_is_kept():
    record = nb.solve(TOUR, "sa", budget=4000, repetitions=8, t_start=1e-3)
    finals = record.details["finals"]
    assert finals == sorted(finals, reverse=True)
    assert len(finals) == 8
    hot = nb.solve(TOUR, "sa", budget=4000, repetitions=8, t_start=1e4, t_end=1e4)
    assert hot.value == min(hot.details["bests"]) < min(hot.details["finals"])
    assert hot.details["bests"] != sorted(hot.details["bests"], reverse=True)


@BOTH
@pytest.mark.parametrize("cooling", COOLINGS)
@pytest.mark.parametrize("instance", PROBLEMS, ids=repr)
def test_every_cooling_improves_and_repeats(method, cooling, instance):
    params = {"cooling": cooling, "acceptance": "glauber"}
    params |= {"m": 8, "c": 30} if cooling == "meer" else {}
    first, again = (nb.solve(instance, method, budget=30_000, **params) for _ in range(2))
    assert (first.solution, first.details) == (again.solution, again.details)
    assert first.trials <= 30_000
    assert first.value == instance.value(first.solution) == first.trace.value[-1]
    start = first.trace.value[0]
    assert first.value < start if instance.sense == "min" else first.value > start


@BOTH
@pytest.mark.parametrize("cooling", COOLINGS)
@pytest.mark.parametrize("budget", [1, 50, "1ms"])
def test_degenerate_instances_and_budgets(method, cooling, budget):
    for problem in (nb.Tsp, nb.Lop, nb.Cpp):
        for n, weight in ((1, 0), (2, 1), (3, -1), (5, 0), (5, 1e290), (5, 1e-300)):
            instance = problem(weight * (1 - np.eye(n)))
            record = nb.solve(instance, method, budget=budget, cooling=cooling, repetitions=2)
            assert record.value == instance.value(record.solution)
            assert all(map(math.isfinite, (record.details[t] for t in ("t_start", "t_end"))))


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"t_start": 1, "t_end": 2}, "must not exceed t_start"),
        ({"p_start": 0.1, "p_end": 0.2}, "must not exceed p_start"),
        ({"t_start": 1, "p_start": 0.5}, "not both"),
        ({"c": 2}, "c is for the cooling meer, not geometric"),
        ({"cooling": "meer", "t_start": 2}, "t_start is for the cooling"),
        ({"cooling": "meer", "m": "many"}, "like 20n"),
        ({"cooling": "meer", "m": "0n"}, "like 20n"),
        ({"cooling": "meer", "m": 0.5}, "negative"),
        ({"alpha": 1}, "below 1"),
        ({"min_gain": 0.01}, "needs patience"),
        ({"halve": True}, "needs p_start"),
        ({"move": "2-opt"}, "has no move '2-opt', only shift"),
    ],
)
def test_senseless_settings_are_refused(params, message):
    with pytest.raises(nb.InputError, match=message):
        nb.solve(PROBLEMS[1], "sa", budget=10, **params)
