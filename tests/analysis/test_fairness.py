import pytest
from msgspec.structs import replace

from noisebench.analysis.cells import cells_of
from noisebench.analysis.context import StudyContext
from noisebench.analysis.findings import Findings
from tests.support.studies import findings, runs


def terms(*groups):
    return findings(*groups).rankings[0].unequal_terms


def test_equal_terms_get_no_word():
    assert terms(runs([1], "x"), runs([2], "y", cpu_seconds=0.2)) == []


@pytest.mark.parametrize(
    ("budget", "spent", "words"),
    [
        ("5ms", {"cpu_seconds": 0.165}, "x used up to 33 times its budget"),
        ("200ms", {"cpu_seconds": 0.3}, "x used up to 1.5 times its budget"),
        ("1000", {"trials": 4000}, "x used up to 4.0 times its budget"),
        ("200ms", {"cpu_seconds": 0.21}, None),
        ("1ms", {"cpu_seconds": 0.0015}, None),
    ],
)
def test_overruns(budget, spent, words):
    found = terms(runs([1], "x", budget=budget, **spent))
    assert found == ([f"The budget was not kept: {words}."] if words else [])


def test_one_budget_in_ns_may_be_unequal_trials():
    (small,) = runs([2], "y", budget="100NS", trials=150)
    small.budget = replace(small.budget, trials=150)
    (words,) = terms(runs([1], "x", budget="100NS"), [small])
    assert "100NS is 1,000 trials for x and 150 for y" in words


def test_equal_trials_may_be_unequal_time():
    slow, fast = runs([1], "auto", cpu_seconds=2.0), runs([2], "sa")
    assert terms(slow, fast) == ["auto took 8.0 times the CPU time of sa."]


def test_a_method_that_stops_early_or_loses_anyway_was_not_short_of_time():
    early = runs([2], "descent", cpu_seconds=0.001, trials=10)
    assert terms(runs([1], "sa"), early, runs([3], "slow", cpu_seconds=9.0)) == []


def test_noisy_costs_may_take_unequal_effort():
    groups = (runs([v], m, details={"effort": e}) for v, m, e in ((1, "x", 900), (2, "y", 300)))
    assert terms(*groups) == ["x took 3.0 times the effort of y."]


def test_runs_that_never_left_their_preparation_are_counted():
    group = runs([2, 2, 2], "stnm-v")
    group[0].details = group[1].details = {"preparation_only": True}
    (words,) = terms(runs([1], "sa"), group)
    assert "calibration or preparation in 2 of 3 runs of stnm-v" in words


def test_the_best_of_a_sweep_is_called_that_even_if_a_filter_hides_the_rest():
    sweep = [runs([t], f"sa(t={t})", params={"t": t}) for t in (1, 5, 6)]
    rival = runs([3], "threshold")
    (words,) = terms(*sweep, rival)
    assert "sa(t=1) is one of 3 settings of sa" in words
    assert "threshold had only one" in words
    context = StudyContext.of([run for group in (*sweep, rival) for run in group])
    assert Findings(cells_of(sweep[0] + rival), context).rankings[0].unequal_terms == [words]
    assert terms(*sweep) == terms(*sweep, runs([0], "threshold")) == []


def test_two_programs_are_no_sweep():
    programs = [runs([v], f"external({v})", params={"command": [str(v)]}) for v in (1, 2)]
    assert terms(*programs, runs([3], "sa")) == []
