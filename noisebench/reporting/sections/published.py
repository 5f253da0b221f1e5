"""Figures from the literature, as they were published."""

from collections.abc import Iterator, Sequence

from noisebench.analysis.published import PublishedFigure
from noisebench.reporting.document import Block, Column, Heading, Table, TableRow
from noisebench.reporting.numbers import percent

_COLUMNS = (
    *(Column(title, numeric=False) for title in ("instance", "method")),
    *map(Column, ("value", "gap %", "seconds")),
    Column("source", numeric=False),
)
_CAPTION = (
    "Values and seconds as published. The gaps are to this study's references. These figures have "
    "no runs, so they enter no ranking and no test."
)


def published_blocks(figures: Sequence[PublishedFigure]) -> Iterator[Block]:
    """A heading and a table with a row for each figure, if there are any."""
    if not figures:
        return
    yield Heading("Published figures")
    table = Table(_COLUMNS, name="published", caption=_CAPTION)
    for figure in figures:
        value, seconds = figure.written
        texts = [figure.instance.name, figure.method, value, percent(figure.gap), seconds]
        table.rows.append(TableRow([*texts, figure.source], method=figure.label))
    yield table.without_empty_columns()
