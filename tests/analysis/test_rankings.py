import numpy as np
import pytest
from scipy import stats

from noisebench.analysis.cells import AbsentRun
from noisebench.experiment.record import BudgetInfo
from tests.support.studies import findings, runs


def order(ranking):
    return [entry.label for entry in ranking.entries]


def names(instances):
    return [instance.name for instance in instances]


def test_a_method_that_fails_its_bad_runs_ranks_below_one_that_finishes():
    found = findings(runs([100] * 9 + [None], "flaky"), runs(range(100, 110), "steady"))
    (ranking,) = found.rankings
    assert order(ranking) == ["steady", "flaky"]
    assert [(entry.failed, entry.mean_rank) for entry in ranking.entries] == [(0, 1), (1, 2)]


def test_failed_runs_enter_the_test_as_the_worst():
    found = findings(runs([1, 2, None, None, None, None], "flaky"), runs(range(3, 9), "steady"))
    expected = stats.mannwhitneyu([1, 2, 99, 99, 99, 99], range(3, 9)).statistic / 36
    assert found.rankings[0].comparisons["flaky"].effect == pytest.approx(expected)


def test_a_method_that_fails_on_one_instance_takes_it_from_nobody():
    groups = [runs([v], label, i) for label, v in (("x", 5), ("y", 6)) for i in "abc"]
    found = findings(*groups, runs([1], "z", "a"), runs([None], "z", "b"), runs([1], "z", "c"))
    (ranking,) = found.rankings
    assert (order(ranking), names(ranking.instances)) == (["x", "y", "z"], ["a", "b", "c"])
    assert ranking.entries[2].mean_gap is None


def test_an_instance_on_which_everything_fails_decides_nothing():
    groups = [runs([v], label, "a") + runs([None], label, "b") for label, v in (("x", 6), ("y", 5))]
    (ranking,) = findings(*groups).rankings
    assert (order(ranking), names(ranking.instances)) == (["y", "x"], ["a"])
    assert findings(runs([None, None])).rankings == []


def test_a_method_gains_nothing_by_skipping_the_hard_instance():
    groups = [runs([v], label, "easy", known=100) for label, v in (("x", 102), ("y", 103))]
    groups += [runs([190], label, "hard", known=100) for label in "xy"]
    (ranking,) = findings(*groups, runs([101], "skips", "easy", known=100)).rankings
    assert (order(ranking), names(ranking.instances)) == (["x", "y"], ["easy", "hard"])
    assert [method.label for method in ranking.unranked] == ["skips"]
    assert ranking.comparisons["skips"].instances == 1


def test_where_one_method_alone_has_every_instance_the_largest_table_is_ranked():
    has = {"x": "abcd", "y": "abc", "z": "ab", "w": "d"}
    (ranking,) = findings(*(runs([5], m, i) for m, on in has.items() for i in on)).rankings
    assert (order(ranking), names(ranking.instances)) == (["x", "y"], ["a", "b", "c"])
    assert (names(ranking.left_out), {m.label for m in ranking.unranked}) == (["d"], {"z", "w"})


@pytest.mark.parametrize("seed", range(5))
def test_any_part_of_a_study_has_one_ranking_a_budget_and_problem(seed):
    random = np.random.default_rng(seed)
    groups = [
        runs([int(random.integers(9))] * 2, label, f"{sense}{i}", budget, sense=sense)
        for label in "vwxyz"
        for sense in ("min", "max")
        for i in range(4)
        for budget in ("10", "20")
        if random.random() < 0.5
    ]
    rankings = findings(*groups).rankings
    keys = [(ranking.budget_group.text, ranking.problem) for ranking in rankings]
    assert keys == [("10", "lop"), ("10", "tsp"), ("20", "lop"), ("20", "tsp")]
    for ranking in rankings:
        for entry in ranking.entries:
            assert [cell.instance for cell in entry.cells] == ranking.instances


def test_missing_runs_count_for_their_budget_even_on_an_unseen_instance():
    absent = [AbsentRun("unseen", "sa", BudgetInfo("10", 10))]
    found = findings(runs([1], budget="10"), runs([1], budget="20"), absent=absent)
    assert [ranking.missing for ranking in found.rankings] == [1, 0]


def test_instances_whose_reference_is_0_count_like_the_others():
    table = {"z1": (0, 50), "z2": (0, 60), "z3": (0, 70), "z4": (1001, 1000)}
    groups = [runs([v], m, i) for i, row in table.items() for m, v in zip("ab", row, strict=True)]
    (ranking,) = findings(*groups).rankings
    assert (order(ranking), ranking.by_rank) == (["a", "b"], True)
    assert ranking.comparisons["b"].others.lean > 0


def test_a_reference_of_0_that_all_reach_leaves_the_order_to_the_gaps():
    groups = [runs([0], m, "zero") + runs([v], m, known=100) for m, v in (("a", 104), ("b", 102))]
    (ranking,) = findings(*groups).rankings
    assert [(entry.label, entry.mean_gap) for entry in ranking.entries] == [("b", 1), ("a", 2)]


def test_means_tie_up_to_rounding_but_not_up_to_a_unit():
    (reals,) = findings(runs([1.1, 2.2], "x"), runs([1.0, 2.3], "y")).rankings
    assert [entry.mean_rank for entry in reals.entries] == [1.5, 1.5]
    (huge,) = findings(runs([2**60 + 1], "x"), runs([2**60], "y")).rankings
    assert [(entry.label, entry.mean_rank) for entry in huge.entries] == [("y", 1), ("x", 2)]


def test_an_instance_under_two_names_is_not_twice_the_evidence():
    groups = [runs(values, m, "a") for m, values in (("x", [1, 2, 4]), ("y", [3, 5, 6]))]
    copies = [runs(values, m, "b", data="a") for m, values in (("x", [1, 2, 4]), ("y", [3, 5, 6]))]
    once, twice = findings(*groups), findings(*groups, *copies)
    assert twice.rankings[0].comparisons == once.rankings[0].comparisons
    assert "a and b are the same instance" in twice.caveats[0]
