import os

import pytest

from tests.support.experiments import (
    call,
    fix_probe_timing,
    write_grid,
)


def test_a_dry_run_counts_and_estimates_and_writes_nothing(monkeypatch):
    fix_probe_timing(monkeypatch)
    said = call("run", write_grid(".", methods=["sa"], budgets=["1h"]), "--dry-run", "-j", 3).stdout
    assert "3 to run" in said
    assert "estimated cost: 3.0 h of CPU time" in said
    assert os.listdir() == ["grid.yaml"]


@pytest.mark.parametrize(("probe_seconds", "estimate"), [(0.02, "60 s"), (0.002, "9.0 ms")])
def test_an_estimate_follows_the_probes_pace_unless_the_probe_ended_early(
    probe_seconds, estimate, monkeypatch
):
    fix_probe_timing(monkeypatch, probe_seconds, trials=1_000_000)
    said = call("run", write_grid(".", methods=["sa"], budgets=["1e9"]), "--dry-run").stdout
    assert f"estimated cost: {estimate} of CPU time" in said
