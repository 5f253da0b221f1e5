"""Made-up records, for tests of what reads them."""

import hashlib

from click.testing import CliRunner

from noisebench.analysis.cells import cells_of
from noisebench.analysis.context import StudyContext
from noisebench.analysis.findings import Findings
from noisebench.cli import main
from noisebench.experiment.plan.budget import parse_budget
from noisebench.experiment.record import Environment, InstanceInfo, MethodInfo, Record
from noisebench.experiment.storage.store import save
from noisebench.sense import sign_of
from noisebench.trace import TraceInfo


def runs(
    values,
    label="sa",
    instance="a",
    budget="1000",
    *,
    known=None,
    sense="min",
    data=None,
    revision=1,
    params=None,
    cpu="chip",
    **fields,
):
    """A record for each value, with seeds from 0. None stands for a failed run."""
    fingerprint = hashlib.sha256((data or instance).encode()).hexdigest()[:32]
    problem = "tsp" if sense == "min" else "lop"
    info = InstanceInfo(instance, problem, 10, sense, fingerprint, "made-up", known)
    method = MethodInfo(label.partition("(")[0], label, revision, params or {})
    records = []
    for seed, value in enumerate(values):
        key = repr((fingerprint, method, budget, seed))
        if value is None:
            outcome = {"status": "failed", "error": "out of memory"}
        else:
            step = 10 * sign_of(sense)
            path = [value + 5 * step, value + step, value]
            trace = TraceInfo([1, 100, 1000], [0.001, 0.01, 0.25], path)
            outcome = {"status": "ok", "value": value, "solution": list(range(10)), "trace": trace}
            outcome |= {"trials": 1000, "cpu_seconds": 0.25}
        record = Record(
            id=hashlib.sha256(key.encode()).hexdigest()[:20],
            instance=info,
            method=method,
            budget=parse_budget(budget).on(10 * len(instance)),
            seed=seed,
            environment=Environment("0.1", "host", cpu, "none", "2026-01-01T00:00:00Z"),
            **outcome | fields,
        )
        records.append(record)
    return records


def findings(*groups, absent=(), **options):
    """The analysis of some lists of records. The options are fields of `Findings`."""
    records = [record for group in groups for record in group]
    return Findings(cells_of(records, absent), StudyContext.of(records), **options)


def stored(folder, *groups):
    """Saves some lists of records in a results folder, and returns that folder."""
    for group in groups:
        for record in group:
            save(record, f"{folder}/runs/{record.instance.fingerprint}/{record.id}.json")
    return folder


def invoke(*arguments):
    """Runs the command in this process, which saves importing SciPy again."""
    return CliRunner().invoke(main, list(map(str, arguments)))
