import numpy as np
import pytest
from scipy import stats

from noisebench.analysis.significance.friedman import critical_difference
from tests.support.studies import findings, runs


def test_a_cell_has_the_papers_figures():
    values = [100, 104, 101, 111]
    (cell,) = findings(runs([*values, None], known=100)).cells
    assert (cell.best, cell.mean, cell.median, cell.worst, cell.hits) == (100, 104, 102.5, 111, 1)
    assert (cell.mean_gap, len(cell.failures)) == (4, 1)
    assert cell.std == pytest.approx(np.std(values, ddof=1))
    assert 104 + cell.margin == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval().high
    )


def test_maximised_and_negative_values_have_positive_gaps():
    (cell,) = findings(runs([-100, -120], known=-100, sense="max")).cells
    assert (cell.best, cell.worst, cell.mean_gap, cell.hits) == (-100, -120, 10, 1)


def test_huge_integers_keep_their_digits():
    (cell,) = findings(runs([2**60, 2**60 + 2])).cells
    assert (cell.worst, cell.hits, cell.std) == (2**60 + 2, 1, pytest.approx(2**0.5))


def test_a_proof_outranks_the_best_known_which_outranks_the_best_found():
    proof = runs([100], "exact", "alias", "9s", data="c", known=105, details={"proved": True})
    found = findings(
        runs([110], instance="a"),
        runs([110], instance="b", known=105),
        proof,
        runs([110], instance="c", known=105),
    )
    references = {
        c.instance.name: (c.instance.reference, c.instance.reference_kind) for c in found.cells
    }
    assert references["a"] == (110, "best found")
    assert references["b"] == (105, "best known")
    assert references["c"] == (100, "proved optimum")


def test_budgets_group_whatever_their_spelling_and_sort_by_size():
    texts = ["2s", "1000NS", "1e3", "500ms", "20NS", "1_000"]
    found = findings(
        *(runs([1], instance=name, budget=text) for text in texts for name in ("a", "bb"))
    )
    order = [ranking.budget_group.text.replace("1_000", "1e3") for ranking in found.rankings]
    assert order == ["20NS", "1000NS", "1e3", "500ms", "2s"]
    assert {len(ranking.instances) for ranking in found.rankings} == {2}


def test_instances_are_compared_in_gaps_and_not_in_raw_values():
    found = findings(
        runs([150] * 5, "x", "small", known=100),
        runs([100] * 5, "y", "small", known=100),
        runs([10**6] * 5, "x", "large", known=10**6),
        runs([1_010_000] * 5, "y", "large", known=10**6),
    )
    assert [(e.label, e.mean_gap) for e in found.rankings[0].entries] == [("y", 0.5), ("x", 25)]


def test_friedman_and_the_critical_difference():
    table = np.random.default_rng(0).integers(100, 110, size=(14, 4)).tolist()
    groups = [runs([v], f"m{m}", f"i{i}") for i, row in enumerate(table) for m, v in enumerate(row)]
    (ranking,) = findings(*groups).rankings
    assert ranking.friedman_p == pytest.approx(stats.friedmanchisquare(*np.transpose(table)).pvalue)
    assert sorted(entry.mean_rank for entry in ranking.entries) == pytest.approx(
        sorted(stats.rankdata(table, axis=1).mean(axis=0))
    )
    # The example of Demšar (2006), with 4 methods and 14 data sets.
    assert ranking.critical_difference == pytest.approx(1.25, abs=0.005)


@pytest.mark.parametrize(("methods", "alpha"), [(2, 0.05), (10, 0.9), (30, 1e-4), (500, 0.01)])
def test_the_critical_difference_rests_on_scipys_studentised_range(methods, alpha):
    spread = critical_difference(methods, 3, alpha) / np.sqrt(methods * (methods + 1) / 36)
    assert stats.studentized_range.sf(spread, methods, np.inf) == pytest.approx(alpha)


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"revision": 2}, "mix revisions 1 and 2"),
        ({"params": {"t": 1}}, "different parameters"),
        ({"cpu": "other"}, "different processors"),
        ({"data": "changed"}, "Different instances are named a"),
        ({"instance": "b", "known": 200}, "beats the best known, 200"),
    ],
)
def test_doubtful_comparisons_are_pointed_out(other, words):
    (caveat,) = findings(runs([100], budget="1s"), runs([101], budget="1s", **other)).caveats
    assert words in caveat


def test_processors_do_not_matter_under_a_trial_budget():
    assert findings(runs([100]), runs([101], "other", cpu="other")).caveats == []
