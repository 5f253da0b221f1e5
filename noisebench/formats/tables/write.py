"""Writes instances and other rows as CSV or TSV tables."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from noisebench.errors import InputError
from noisebench.problems import Instance, Tsp
from noisebench.problems.routes.instance import RouteInstance
from noisebench.problems.weights import without_gaps

# A written name that begins like a formula or a comment gets an apostrophe in front.
GUARDED = tuple("=+-@#%/'")


def csv_text(rows: Iterable[Sequence[Any]], delimiter: str, *, quoted: bool = False) -> str:
    """Rows as delimited text. With `quoted`, every cell that is not a number is in quotes.

    A text that a spreadsheet would run as a formula, or a reader would skip as a comment, gets an
    apostrophe in front.
    """
    out = io.StringIO()
    csv.writer(
        out,
        delimiter=delimiter,
        quoting=csv.QUOTE_NONNUMERIC if quoted else csv.QUOTE_MINIMAL,
        lineterminator="\n",
    ).writerows(
        [f"'{c}" if isinstance(c, str) and c.startswith(GUARDED) else c for c in row]
        for row in rows
    )
    return out.getvalue()


def require_closed(tour: RouteInstance) -> None:
    """Refuses to write a path as an instance, since it would be read back as a closed tour."""
    if tour.open:
        cause = "no instance file can say that a route is an open path"
        raise InputError(f"{cause}; write the closed tour, and load that with `open`")


def render_table(instance: Instance, delimiter: str) -> str:
    """An instance as a table with its names: cities as coordinates, anything else as its matrix."""
    names = [" ".join(name.split()) for name in instance.names or ()]
    if instance.n < 2:
        raise InputError("a table of one item cannot be told from other tables")
    if isinstance(instance, RouteInstance):
        require_closed(instance)
        if instance.fixed_edges:
            raise InputError(f"a table cannot hold fixed edges; write a .{instance.problem} file")
    if isinstance(instance, Tsp) and (geometry := instance.geometry):
        if geometry.metric not in ("euclidean", "great-circle") or geometry.rounding != "none":
            rule = f"{geometry.metric} distances with rounding {geometry.rounding}"
            raise InputError(f"a table cannot state {rule}; write a .tsp file")
        axes = ["latitude", "longitude"] if geometry.metric == "great-circle" else ["x", "y", "z"]
        rows = [axes[: geometry.points.shape[1]], *geometry.points.tolist()]
        labels = ["name", *names] if names else []
    elif (matrix := getattr(instance, "matrix", None)) is not None:
        names = names or [str(item) for item in range(instance.n)]
        if isinstance(instance, RouteInstance) and instance.has_missing_roads:
            matrix = np.where(np.isinf(matrix), np.inf, without_gaps(matrix).astype(object))
        rows, labels = [names, *matrix.tolist()], ["", *names]
    else:
        raise InputError(f"a table cannot hold a {instance.problem} instance")
    if labels:
        rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
    # Bare, such names could pass for cells of numbers with another delimiter.
    return csv_text(rows, delimiter, quoted=any(re.search(r"[;|,]|\d \S*\d", s) for s in names))
