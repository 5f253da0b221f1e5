import pytest

from noisebench.analysis.cells import cells_of
from noisebench.analysis.gate.baseline import to_saved_cell
from noisebench.analysis.gate.checks import check_cells
from tests.support.studies import runs
from tests.support.timings import timed


def checks(old, new, speed=25, **options):
    baseline = [to_saved_cell(cell) for cell in cells_of(old)]
    return check_cells(baseline, cells_of(new), speed=speed, **options)


def verdict(old, new, **options):
    return checks(old, new, **options)[-1].status


@pytest.mark.parametrize(
    ("seconds", "machine", "status"),
    [
        (0.1, 1, "ok"),
        (0.05, 1, "ok"),
        (0.2, 1, "slower"),
        (0.135, 1, "ok"),  # within the limit and its margin
        (0.145, 1, "slower"),
        (0.2, 2, "ok"),
        (0.4, 2, "slower"),
        (0.1, 0.5, "slower"),
    ],
)
def test_times_are_corrected_for_the_machine(seconds, machine, status):
    check = checks(timed(0.1), timed(seconds, (machine,) * 3))[-1]
    assert check.status == status
    assert check.change == pytest.approx(100 * (seconds / machine / 0.1 - 1), abs=0.01)


def test_another_processor_gets_a_wider_margin():
    assert verdict(timed(0.1), timed(0.145, cpu="other")) == "ok"
    assert verdict(timed(0.1), timed(0.2, cpu="other")) == "slower"


@pytest.mark.parametrize(
    ("before", "after", "status"),
    [
        ((1, 1000), (1, 1000), "ok"),
        ((1, 1000), (1, 500), "slower"),
        ((1, 1000), (1, 0), "slower"),
        ((1, 1000), (0.2, 200), "ok"),  # it now stops early
        ((0.2, 200), (0.4, 200), "slower"),
        ((0.2, 0), (0.2, 0), "ok"),  # a program that counts no trials
        ((0.2, 0), (0.4, 0), "slower"),
        ((0.9, 0), (1, 0), "undecidable"),
    ],
)
def test_under_a_time_budget(before, after, status):
    old, new = (timed(seconds, budget="1s", trials=trials) for seconds, trials in (before, after))
    assert verdict(old, new) == status


def test_a_baseline_from_before_the_avx512_code_still_judges_on_its_own_processor():
    assert verdict(timed(0.1, simd="avx2"), timed(0.3, simd="avx512")) == "slower"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (timed(0.1), timed(0.4, (4, 4, 4)), "too unlike: the yardstick's workloads take 4.00"),
        (timed(0.1), timed(0.1, (1, 1, 2), cpu="other"), "1.00, 1.00 and 2.00 times as long"),
        (timed(0.1), timed(0.1, (1, 1, 3)), "too unlike"),
        (timed(0.1), timed(0.1, simd="avx2"), "vector code was none, and is now avx2"),
        (timed(0.1, simd="avx2"), timed(0.1, simd="avx512", cpu="other"), "is now avx512"),
        (timed(0.1, simd="avx512"), timed(0.1, simd="avx2"), "is now avx2"),
        (timed(0.1), timed(0.2, (1, 1, 2)), "by some of the yardstick's workloads and not"),
        (timed(0.0005), timed(0.005), "too short for the clock"),
        (timed(0.1), timed(0.1, readings=1), "too few separately timed runs (8 saved, 1 now)"),
        (timed(0.1, seeds=3), timed(0.2, seeds=3), "use at least 4 seeds"),
        (runs([7] * 8), timed(0.1), "the baseline's runs have no yardstick"),
        (timed(0.1), [*timed(0.1)[:7], runs([7] * 8)[7]], "the runs have no yardstick"),
    ],
)
def test_what_cannot_be_judged_does_not_pass(old, new, words):
    check = checks(old, new)[-1]
    assert check.status == "undecidable"
    assert words in check.reason


def test_one_alpha_covers_values_and_speed():
    old, new = timed(0.1, seeds=3), timed(0.2, seeds=3)
    assert [check.status for check in checks(old, new, exact=True)] == ["ok", "slower"]
    assert [check.p_value for check in checks(old, new)] == pytest.approx([1, 0.1])
