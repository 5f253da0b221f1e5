"""The function that reads stored runs into plain rows."""

from pathlib import Path
from typing import Any

from msgspec import to_builtins

from noisebench.experiment.record import Record
from noisebench.experiment.results.load import stream_study
from noisebench.formats.text import StrPath


def load_results(
    source: StrPath, *sources: StrPath, out: StrPath | None = None, traces: bool = False
) -> list[dict[str, Any]]:
    """Reads stored runs as flat dicts, ready to be the rows of a data frame.

    A damaged file is skipped with a warning.

    Args:
        source: A results folder, a grid file, a pack that `export` wrote, or one result file.
        *sources: More of them. A run that several hold appears once.
        out: The folder of a grid file's results, if it is not results/<name>.
        traces: Whether to add the column `trace`.

    Returns:
        A dict for each run, failed ones too, sorted by instance, method, budget and seed. `method`
        is the label, as in a report, and each written parameter has a column `param_NAME`.

    Raises:
        InputError: If a source does not exist, is not valid, or was written by a newer release.
    """
    paths = [Path(each) for each in (source, *sources)]
    records = stream_study(paths, out=None if out is None else Path(out))
    rows = [_row(record, traces) for record in records]
    return sorted(
        rows, key=lambda row: (row["instance"], row["method"], row["budget"], row["seed"])
    )


def _row(record: Record, traces: bool) -> dict[str, Any]:
    """A record as one flat dict."""
    instance, method = record.instance, record.method
    return {
        "id": record.id,
        "status": record.status,
        "instance": instance.name,
        **{key: getattr(instance, key) for key in ("problem", "n", "sense", "best_known")},
        "method": method.label,
        "method_name": method.name,
        "revision": method.revision,
        **{f"param_{key}": value for key, value in method.params.items()},
        "budget": record.budget.text,
        "budget_trials": record.budget.trials,
        "budget_seconds": record.budget.seconds,
        **{key: getattr(record, key) for key in _PLAIN_FIELDS},
        **to_builtins(record.environment),
        **({"trace": to_builtins(record.trace)} if traces else {}),
    }


_PLAIN_FIELDS = (
    *("seed", "value", "gap", "trials", "accepted", "cpu_seconds"),
    *("solution", "details", "error"),
)
