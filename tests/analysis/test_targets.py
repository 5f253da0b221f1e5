import math

import numpy as np
import pytest

from noisebench.analysis.cells import AbsentRun
from noisebench.analysis.targets import ExpectedRunningTime, RuntimeDistribution
from noisebench.experiment.record import BudgetInfo
from noisebench.kernels.clock import Clock
from noisebench.kernels.trace import Trace
from noisebench.trace import TraceInfo
from tests.support.studies import findings, invoke, runs, stored

# A made-up run is 50 from its result after 1 trial, 10 after 100, and there after 1000 and 0.25 s.


def ert(records, target):
    (cell,) = findings(records).cells
    return ExpectedRunningTime.of(cell, target)


@pytest.mark.parametrize(
    ("values", "known", "sense"),
    [([100, 105, 130], 100, "min"), ([100, 95, 70], 100, "max"), ([-100, -95, -70], -100, "min")],
)
def test_all_that_was_spent_is_divided_by_the_successes(values, known, sense):
    found = ert(runs(values, known=known, sense=sense), 10)
    assert found == ExpectedRunningTime(3, 2, (100 + 1000 + 1000) / 2, 0.51 / 2, None)


def test_no_success_takes_for_ever_and_no_run_has_no_time():
    assert ert(runs([102], known=100), 1) == ExpectedRunningTime(1, 0, math.inf, math.inf, None)
    assert ert(runs([None]), 1) == ExpectedRunningTime(1, 0, math.inf, math.inf, None)
    (cell,) = findings(absent=[AbsentRun("a", "sa", BudgetInfo("5", 5))]).cells
    assert ExpectedRunningTime.of(cell, 1) == ExpectedRunningTime(0, 0, None, None, None)


@pytest.mark.parametrize(
    ("budget", "trials", "seconds"), [("4000", 4000, 1), ("2s", 8000, 2), ("0.1s", 1000, 0.25)]
)
def test_a_failed_run_is_charged_its_budget_or_the_longest_run(budget, trials, seconds):
    found = ert(runs([100, None], budget=budget), 10)
    assert (found.successes, found.runs) == (1, 2)
    assert (found.trials, found.seconds) == pytest.approx((100 + trials, 0.01 + seconds))


def test_with_a_reference_of_0_every_target_is_0():
    assert ert(runs([0, 1], known=0), 500).trials == 2000


@pytest.mark.parametrize(
    ("value", "known", "target", "successes"),
    [
        (1003, 1000, 0.3, 1),
        (1004, 1000, 0.3, 0),
        (0.1 + 0.2, 0.3, 0, 1),
        (0.3000001, 0.3, 0, 0),
        (2**60 + 1, 2**60, 0, 0),
    ],
)
def test_the_edge_of_a_target(value, known, target, successes):
    assert ert(runs([value], known=known), target).successes == successes


def test_a_noisy_run_that_leaves_the_target_has_reached_it():
    trace = TraceInfo([1, 20, 1000], [0, 0.1, 0.25], [150, 100, 110], [1.0, 400.0, 1e6])
    assert ert(runs([110], known=100, trace=trace), 0) == ExpectedRunningTime(1, 1, 20, 0.1, 400)


def test_a_run_without_a_trace_hits_at_its_end():
    assert ert(runs([100], trace=None), 60).trials == 1000


def test_a_method_that_counts_no_trials_has_no_figure_in_trials():
    records = runs([100, None], trace=None, trials=0)
    assert ert(records, 0) == ExpectedRunningTime(2, 1, None, 0.5, None)
    assert RuntimeDistribution.of(findings(records).cells, [0], "trials") is None


def test_the_distribution_counts_failures_and_weighs_instances_alike():
    easy, hard = runs([100] * 6, instance="easy"), runs([100, None], instance="hard")
    found = RuntimeDistribution.of(findings(easy, hard).cells, [10, 0], "trials")
    assert found.at([99, 100, 999, 1000, math.inf]).tolist() == [0, 0.375, 0.375, 0.75, 0.75]


@pytest.mark.parametrize(
    ("trials", "lateness"), [(2_000, 0.02), (200_000, 0.062), (2 * 10**9, 0.15), (10**15, 0.35)]
)
def test_a_thinned_trace_is_as_late_as_the_manual_says(trials, lateness):
    clock = Clock()
    trace = Trace(clock)
    improvements = np.unique(np.geomspace(1, trials, 20_000).astype(np.int64))
    for trial in improvements.tolist():
        clock.trials = trial
        trace.offer(-trial)
    stored_at = np.array(trace.columns()[0])
    worst = (stored_at[np.searchsorted(stored_at, improvements)] / improvements).max() - 1
    assert lateness / 2 < worst <= lateness + 1e-12


def test_iohinspector_agrees(tmp_path):
    iohinspector = pytest.importorskip("iohinspector")
    rng, groups = np.random.default_rng(1), []
    for label, sense, sign in (("down", "min", 1), ("up", "max", -1)):
        records = runs([0] * 12, label, label, known=1000, sense=sense)
        for record in records:
            trials = [1, *sorted(rng.choice(np.arange(2, 1000), 8, replace=False).tolist())]
            distances = sorted(rng.choice(150, 9, replace=False).tolist(), reverse=True)
            values = [1000 + sign * distance for distance in distances]
            record.trace, record.value = TraceInfo(trials, [0.0] * 9, values), values[-1]
        groups.append(records)
    study = stored(tmp_path / "study", *groups)
    assert invoke("export", study, "--format", "iohprofiler", "-o", tmp_path / "ioh").exit_code == 0
    manager = iohinspector.DataManager()
    manager.add_folder(str(tmp_path / "ioh"))
    data = manager.load(monotonic=True, include_meta_data=True)
    targets, when, partly = [10, 4, 1.5, 0.5], np.arange(1, 1001), 0
    for cell in findings(*groups).cells:
        sign, own = cell.instance.sign, data.filter(data["function_name"] == cell.label)
        values = [1000.0 + sign * 10 * target for target in targets]
        for target, value in zip(targets, values, strict=True):
            theirs = iohinspector.metrics.aggregate_running_time(
                own,
                f_min=value,
                f_max=value,
                scale_f_log=False,
                eval_max=1000,
                maximization=sign < 0,
                return_as_pandas=False,
            ).row(0, named=True)
            ours = ExpectedRunningTime.of(cell, target)
            assert ours.successes == theirs["success_count"]
            assert ours.trials == pytest.approx(theirs["ERT"])
            partly += 0 < ours.successes < ours.runs
        times = iohinspector.align_data(
            own, sorted(values), ["data_id"], "raw_y", "evaluations", "long", sign < 0, True
        )["evaluations"].to_numpy()
        pooled = RuntimeDistribution.of([cell], targets, "trials")
        assert pooled.at(when) == pytest.approx((times[:, None] <= when).mean(axis=0))
    assert partly >= 2
