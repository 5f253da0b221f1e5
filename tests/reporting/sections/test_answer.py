import pytest

from noisebench.analysis.cells import AbsentRun
from noisebench.experiment.record import BudgetInfo
from noisebench.reporting.sections.answer import verdict
from tests.support.studies import findings, runs


def said(*groups, **options):
    (ranking,) = findings(*groups, **options).rankings
    return verdict(ranking)


def on_many(values, label, count):
    return [run for i in range(count) for run in runs(values, label, f"i{i}", known=100 - i)]


@pytest.mark.parametrize(
    ("rival", "words"),
    [
        (range(120, 130), "20.000 points ahead of y. The difference is significant (p < 0.001)"),
        (range(101, 111), "not significant"),
        ([150], "too few seeds"),
        (range(100, 110), "x and y tie for best"),
        ([90] * 9 + [900], "x ranks first"),
        ([90] * 9 + [900], "run for run y wins"),
    ],
)
def test_it_says_how_sure_it_is(rival, words):
    assert words in said(runs(range(100, 110), "x", known=100), runs(rival, "y", known=100))


def test_it_names_both_questions_and_their_tests():
    text = said(on_many([101, 102], "x", 6), on_many([103, 104], "y", 6))
    assert "is significant (p < 0.001) on these instances, by van Elteren's test" in text
    assert "others like them, its lead over y is significant (p = 0.031), by Wilcoxon's" in text
    assert "would need 6 instances" in said(on_many([101], "x", 5), on_many([103], "y", 5))


def test_survivors_never_win():
    text = said(runs([100, 100, *[None] * 8], "flaky"), runs(range(101, 111), "steady"))
    assert "steady is best" in text
    assert "flaky failed 8 of 10 runs" in text
    text = said(runs([100, None], "x"), runs([101, None], "y"))
    assert "no method is best, since each has failed runs; x ranks first" in text


def test_one_failure_does_not_make_a_far_worse_method_the_best():
    text = said(runs([100] * 19 + [None], "good"), runs([150] * 20, "poor"))
    assert "best," not in text
    assert "run for run good wins significantly more often" in text


def test_a_method_that_overran_is_not_called_best():
    late, punctual = runs([1], "x", budget="5ms"), runs([2], "y", budget="5ms", cpu_seconds=0.005)
    text = said(late, punctual)
    assert "x ranks first" in text
    assert "but it overran its budget" in text
    assert "50 times its budget" in text


def test_a_leader_with_missing_runs_is_first_so_far():
    absent = [AbsentRun("a", "x", BudgetInfo("1000", 1000))] * 3
    text = said(runs([1], "x"), runs([2] * 4, "y"), absent=absent)
    assert text.startswith("So far, at 1000 trials on a, x ranks first")
    assert "x lacks 3 of its 4 runs" in text


def test_a_tie_is_not_for_best_if_one_of_the_two_overran_or_lacks_runs():
    punctual, late = runs([1], "x", budget="5ms", cpu_seconds=0.005), runs([1], "y", budget="5ms")
    assert "x and y rank first" in said(punctual, late)
    absent = [AbsentRun("a", "y", BudgetInfo("1000", 1000))]
    assert "x and y rank first" in said(runs([1], "x"), runs([1], "y"), absent=absent)


def test_a_control_does_not_hide_that_a_rival_beats_the_leader():
    groups = runs(range(100, 110), "x"), runs([90] * 9 + [900], "y"), runs([500] * 10, "base")
    text = said(*groups, control="base")
    assert "x ranks first" in text
    assert "run for run y wins" in text


def test_a_thin_shard_gets_no_verdict():
    absent = [AbsentRun("b", "x", BudgetInfo("1000", 1000))]
    assert said(runs([1], "x"), runs([2], "y"), runs([3], "z", "b"), absent=absent) == (
        "At 1000 trials, too many runs are missing for a verdict on the tsp instances: only 2 of 3 "
        "methods can be ranked, on 1 of 2 instances."
    )


def test_an_order_by_rank_says_why():
    text = said(runs([0], "x"), runs([3], "y"))
    assert "x is best, with a mean rank of 1.00" in text
    assert "the reference of a is 0" in text


def test_a_lead_that_comes_from_one_instance_is_pointed_out():
    table = {"a": (100, 900), "b": (101, 100), "c": (101, 100)}
    groups = [runs([v], m, i) for i, row in table.items() for m, v in zip("xy", row, strict=True)]
    assert "By mean rank y would be first, with 1.33 against 1.67" in said(*groups)


def test_what_is_not_ranked_is_named():
    text = said(on_many([103], "x", 2), on_many([104], "y", 2), on_many([101], "z", 1))
    assert "x is best of the 2 that can be ranked" in text
    assert "z (1 of 2)" in text
    assert "z is ahead of x" in text


def test_a_control_is_set_against_each_of_the_others():
    starts = {"better": 100, "base": 110, "level": 111, "worse": 130}
    text = said(*(runs(range(v, v + 8), m) for m, v in starts.items()), control="base")
    assert "Against the control base on this instance" in text
    assert "better (p < 0.001) is significantly better; worse (p < 0.001) is significantly" in text
    assert "is not significantly different" in text.partition("level (p")[2]
