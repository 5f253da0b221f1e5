"""What `solve` reads from its arguments, and what it prints."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from noisebench.errors import InputError
from noisebench.experiment.execution.cost import format_duration
from noisebench.experiment.execution.log import one_line
from noisebench.experiment.grid.document import Node, parse, scalar
from noisebench.experiment.grid.faults import Faults
from noisebench.experiment.grid.fields import spelled
from noisebench.experiment.grid.methods import value_for
from noisebench.experiment.record import Record
from noisebench.formats.solutions.write import entry_names
from noisebench.methods.base.method import Method
from noisebench.parameters import parameters
from noisebench.problems import Instance
from noisebench.problems.code.instance import CodeProblem
from noisebench.problems.registry import solution_shape


def written_params(method: Method, pairs: Iterable[str]) -> dict[str, Any]:
    """A method's parameters from the KEY=VALUE pairs of -p, not yet checked.

    Values are read as in a grid, but a list is one value and never a sweep.
    """
    known = parameters(method.params)
    written: dict[str, Any] = {}
    for pair in pairs:
        key, equals, text = (part.strip() for part in pair.partition("="))
        if not equals or not key:
            raise InputError(f"a parameter is written KEY=VALUE, such as r_max=80, not {pair!r}")
        if key in written:
            raise InputError(f"the parameter {key} is given twice")
        if key in known and known[key].takes_list and text.startswith("["):
            written[key] = value_for(_listed(key, text), known[key])
        else:
            written[key] = value_for(Node(scalar(text), 0, text), known.get(key))
    return written


def _listed(key: str, text: str) -> Node:
    """Parses the value of a parameter that is written as a YAML list."""
    faults = Faults(Path(f"-p {key}"))
    node = parse(text, faults)
    faults.raise_any()
    return node


def show_result(record: Record, instance: Instance) -> None:
    """Prints a finished run for a person: its value, gap, work, details and solution."""
    aim = "minimise" if instance.sense == "min" else "maximise"
    rows = {
        "instance": f"{instance.name} ({instance.problem}, n = {instance.n}, {aim})",
        "method": f"{record.method.label}, budget {record.budget.text}, seed {record.seed}",
        "value": str(record.value),
    }
    if record.gap is not None:
        known = "the optimum" if instance.proved else "the best known"
        rows["gap"] = f"{record.gap:.4g}% from {known}, {instance.best_known}"
    rows["work"] = f"{record.trials:,} trials in {format_duration(record.cpu_seconds)}"
    details = [
        f"{key}={spelled(float(f'{value:.6g}') if isinstance(value, float) else value)}"
        for key, value in record.details.items()
        if isinstance(value, int | float | str)
    ]
    if details:
        rows["details"] = ", ".join(details)
    for key, text in (rows | _solution_rows(instance, record.solution or [])).items():
        click.echo(one_line(f"{key:<10} {text}"))


def _solution_rows(instance: Instance, solution: list[int]) -> dict[str, str]:
    """The lines that show a solution, by their headings: words, clusters or a sequence."""
    if isinstance(instance, CodeProblem):
        return {"words": ", ".join(instance.spelled(solution))}
    names = entry_names(instance, solution)
    separator = ", " if names else " "
    if solution_shape(instance.problem) != "partition":
        return {"solution": separator.join(names or map(str, solution))}
    members: dict[int, list[str]] = {}
    for item, cluster in enumerate(solution):
        members.setdefault(cluster, []).append(names[item] if names else str(item))
    return {f"cluster {cluster}": separator.join(items) for cluster, items in members.items()}
