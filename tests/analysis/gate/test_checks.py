from itertools import combinations

import pytest

from noisebench.analysis.cells import AbsentRun, cells_of
from noisebench.analysis.gate.baseline import to_saved_cell
from noisebench.analysis.gate.checks import check_cells
from tests.support.studies import runs

OLD = [1000, 1001, 1002, 1003, 1004, 1005]
WORSE = [value + 20 for value in OLD]


def statuses(old, new, absent=(), **options):
    checks = check_cells(
        [to_saved_cell(cell) for cell in cells_of(old)], cells_of(new, absent), **options
    )
    return [check.status for check in checks]


@pytest.mark.parametrize(
    ("old", "new", "sense", "status"),
    [
        (OLD, OLD, "min", "ok"),
        (OLD, WORSE, "min", "worse"),
        (WORSE, OLD, "min", "ok"),
        (WORSE, OLD, "max", "worse"),
        (OLD, WORSE, "max", "ok"),
        ([7] * 6, [7] * 6, "min", "ok"),
        (OLD, [*OLD, None], "min", "failed"),
        (OLD[:2], WORSE[:2], "min", "undecidable"),
    ],
)
def test_only_the_worse_direction_fails(old, new, sense, status):
    assert statuses(runs(old, sense=sense), runs(new, sense=sense, revision=2)) == [status]


@pytest.mark.parametrize(("sign", "sense"), [(1, "min"), (-1, "max")])
def test_the_tolerance_is_a_percentage(sign, sense):
    old, new = (runs([sign * value for value in side], sense=sense) for side in (OLD, WORSE))
    assert statuses(old, new, tolerance=1) == ["worse"]
    assert statuses(old, new, tolerance=2) == ["ok"]


def test_more_cells_need_more_seeds():
    one, two = runs(OLD[:3]), runs(OLD[:3]) + runs(OLD[:3], "other")
    assert statuses(one, one) == ["ok"]
    assert statuses(two, two) == ["undecidable"] * 2


def test_cells_that_are_gone_new_unfinished_or_on_other_data():
    old = runs(OLD)
    assert statuses(old, runs(OLD, "other")) == ["missing", "new"]
    assert statuses(old, old, [AbsentRun("a", "sa", old[0].budget)]) == ["missing"]
    assert statuses(old, runs(OLD[:5])) == ["missing"]
    assert statuses(old, runs(OLD, data="edited")) == ["changed"]
    assert statuses(old, runs(OLD, budget="1e3")) == ["ok"]


def test_exact_compares_seed_by_seed_but_not_under_time_budgets():
    assert statuses(runs([5]), runs([5]), exact=True) == ["ok"]
    assert statuses(runs([5]), runs([4]), exact=True) == ["differs"]
    assert statuses(runs([2**60]), runs([2**60 + 1]), exact=True) == ["differs"]
    assert statuses(runs(OLD), runs(OLD[::-1]), exact=True) == ["differs"]
    assert statuses(runs(OLD), runs(OLD[:5]), exact=True) == ["missing"]
    assert statuses(runs(OLD, budget="1s"), runs(OLD[::-1], budget="1s"), exact=True) == ["ok"]
    assert statuses(runs(OLD, budget="1s"), runs(WORSE, budget="1s"), exact=True) == ["worse"]


@pytest.mark.parametrize("pool", [list(range(10)), [0] * 6 + [1] * 4, [0] * 5 + [1, 1, 2, 3, 3]])
def test_false_alarms_stay_within_alpha_over_every_split_of_equal_runs(pool):
    splits = list(combinations(range(10), 5))
    alarms = 0
    for split in splits:
        old, new = ([pool[i] for i in range(10) if (i in split) == side] for side in (True, False))
        alarms += statuses(runs(old), runs(new)) == ["worse"]
    assert 0 < alarms <= 0.05 * len(splits)
