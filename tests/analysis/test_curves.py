import numpy as np
import pytest
from scipy import stats

from noisebench.analysis.cells import mean_gap
from noisebench.analysis.curves import final_gaps, gaps_at, mean_point, sample_points, usual_axis
from noisebench.trace import TraceInfo
from tests.support.studies import findings, runs


def test_a_trace_holds_its_value_until_its_next_point():
    cells = findings(runs([90], known=100, sense="max")).cells
    when = np.array([0.5, 1, 99, 100, 1000, 5000])
    assert gaps_at(cells, "trials", when).tolist() == [[np.inf, 60, 60, 20, 10, 10]]
    assert gaps_at(cells, "time", np.array([0.02])).tolist() == [[20]]


def test_noisy_costs_go_by_effort_and_may_get_worse():
    trace = TraceInfo([1, 2, 3], [0, 0, 0], [150, 100, 110], [1.0, 1e10, 1e21])
    cells = findings(runs([110], known=100, trace=trace)).cells
    when = sample_points(cells, usual_axis(cells))
    assert (when[0], when[-1]) == (1, 1e21)
    gaps = gaps_at(cells, "effort", when)[0]
    assert (gaps[0], gaps.min(), gaps[-1]) == (50, 0, 10)


def test_ns_budgets_share_an_axis_across_instances():
    small = runs([100], instance="a", budget="100NS")
    large = runs([100], instance="aa", budget="100NS", trials=2000)
    assert [sample_points([cell], "trials")[-1] for cell in findings(small, large).cells] == [
        100,
        100,
    ]


def test_the_interval_of_one_cell_is_students():
    (cell,) = findings(runs([200, 210, 230], known=200)).cells
    assert mean_gap([cell]) == pytest.approx((cell.mean_gap, cell.margin / 2))


def test_a_failed_run_has_an_infinite_gap_throughout():
    cells = findings(runs([None, 110], known=100)).cells
    assert gaps_at(cells, "trials", np.array([1000])).tolist() == [[10], [np.inf]]
    assert final_gaps(cells).tolist() == [10, np.inf]


def test_a_reference_of_0_gives_distances():
    (cell,) = cells = findings(runs([-3, -5], known=0, sense="max")).cells
    assert final_gaps(cells).tolist() == [3, 5]
    assert mean_point(cells) == (4, cell.margin)


def test_there_is_no_mean_over_only_the_instances_that_finished():
    assert mean_point(findings(runs([5]), runs([None], instance="b")).cells) is None


def test_the_interval_over_two_instances_is_welchs():
    a, b = np.array([1, 4, 2, 8, 5, 7, 3, 9]), np.array([2, 30, 11, 19, 25, 6])
    groups = [runs((100 + v).tolist(), instance=i, known=100) for v, i in ((a, "a"), (b, "b"))]
    low, high = stats.ttest_ind(a, -b, equal_var=False).confidence_interval()
    mean, margin = mean_gap(findings(*groups).cells)
    assert mean == pytest.approx((low + high) / 4)
    assert margin == pytest.approx((high - low) / 4, rel=0.03)  # its degrees of freedom are rounded
