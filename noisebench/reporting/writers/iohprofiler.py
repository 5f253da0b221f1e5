"""A study in IOHprofiler's layout, which IOHanalyzer and iohinspector read.

An algorithm there is a label at a budget, and a function is an instance. No free text goes into
`experiment_attributes`, because iohinspector evaluates those as Python.
"""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from noisebench._version import VERSION
from noisebench.analysis.budgets import BudgetGroup, budget_group_of
from noisebench.errors import InputError
from noisebench.experiment.record import Number, Record
from noisebench.reporting.document import printable, slug
from noisebench.sense import sign_of

_MOST = 2**16 - 1  # ids and dimensions are read as 16-bit integers


def write_iohprofiler(records: Iterable[Record], folder: Path) -> int:
    """Writes the runs that succeeded into an empty folder, and counts them."""
    functions: dict[tuple[str, str], int] = {}
    algorithms: dict[tuple[str, BudgetGroup], tuple[str, Path]] = {}
    indexes: dict[Path, dict[str, Any]] = {}
    written = 0
    for record in records:
        if record.status != "ok":
            continue
        instance, label = record.instance, record.method.label
        number = functions.setdefault((instance.name, instance.fingerprint), len(functions) + 1)
        if max(number, instance.n) > _MOST:
            limit = f"at most {_MOST} instances of at most {_MOST} items"
            raise InputError(f"{instance.name} does not fit: IOHprofiler's format holds {limit}")
        name = f"{label} @ {record.budget.text}"
        fresh = name, folder / f"{len(algorithms) + 1}-{slug(name)}"
        name, home = algorithms.setdefault((label, budget_group_of(record.budget)), fresh)
        stem = f"f{number}_{slug(instance.name)}"
        data = f"data_{stem}/IOHprofiler_f{number}_DIM{instance.n}.dat"
        index = home / f"IOHprofiler_{stem}.json"
        if index not in indexes:
            (home / data).parent.mkdir(parents=True)
            indexes[index] = _index(record, number, name, data)
        points = _points(record)
        # One reader splits runs at a header, the other at evaluation 1.
        with (home / data).open("a") as file:
            file.write("evaluations raw_y\n" + "".join(f"{at} {y}\n" for at, y in points.items()))
        sign = sign_of(instance.sense)
        at = min(points, key=lambda trial: sign * points[trial])
        run = {"instance": 1, "evals": max(points), "best": {"evals": at, "y": points[at], "x": []}}
        indexes[index]["scenarios"][0]["runs"].append(run | {"seed": record.seed})
        written += 1
    for path, content in indexes.items():
        path.write_text(json.dumps(content) + "\n")
    return written


def _points(record: Record) -> dict[int, Number]:
    """The value after each listed evaluation, from exactly one evaluation 1 to the run's last."""
    assert record.value is not None
    steps = zip(record.trace.trials, record.trace.value, strict=True) if record.trace else ()
    points = {max(1, trial): value for trial, value in steps}
    points[max(1, record.trials, *points)] = record.value
    return {1: next(iter(points.values()))} | points


def _index(record: Record, number: int, algorithm: str, data: str) -> dict[str, Any]:
    """The JSON file that describes one algorithm's runs on one function, as yet without any."""
    method = record.method
    return {
        "version": "0.3.18",  # of the format
        "suite": f"noisebench-{record.instance.problem}",
        "function_id": number,
        "function_name": printable(record.instance.name),
        "maximization": record.instance.sense == "max",
        "algorithm": {
            "name": printable(algorithm),
            "info": f"{method.name} revision {method.revision}, noisebench {VERSION}",
        },
        "attributes": ["evaluations", "raw_y"],
        "run_attributes": ["seed"],
        "scenarios": [{"dimension": record.instance.n, "path": data, "runs": []}],
    }
