"""The part of a report from which a reader can repeat the study."""

import json
from collections.abc import Iterator, Sequence
from itertools import groupby

from noisebench._version import VERSION
from noisebench.analysis.caveats import listed
from noisebench.analysis.findings import Findings
from noisebench.analysis.provenance import Provenance
from noisebench.plurals import counted
from noisebench.reporting.document import Block, Column, Heading, Paragraph, Table, TableRow


def provenance_blocks(findings: Findings) -> Iterator[Block]:
    """The versions, processors and seeds, the methods and the instances, and each grid's text."""
    made = findings.provenance
    if made.period is None:
        return
    yield Heading("Provenance")
    processors = [f"{name} ({counted(runs, 'run')})" for name, runs in made.processors.items()]
    first, last = (time[:10] for time in made.period)
    when = f"on {first}" if first == last else f"from {first} to {last}"
    yield Paragraph(
        f"The runs were made by noisebench {listed(made.versions, most=20)} {when}, and this "
        f"report by noisebench {VERSION}."
    )
    yield Paragraph(f"Processors: {'; '.join(processors)}.")
    yield Paragraph(f"Seeds: {listed(_ranges(made.seeds), most=200)}.")
    yield _methods(made)
    yield _instances(made)
    for name, text in findings.context.grids:
        yield Heading(f"The grid {name}", 3)
        yield Paragraph(text, "code")


def _ranges(numbers: Sequence[int]) -> Iterator[str]:
    """Sorted numbers, with each stretch of three or more as a range.

    >>> list(_ranges([0, 1, 2, 3, 7, 8]))
    ['0 to 3', '7', '8']
    """
    for _, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        stretch = [str(number) for _, number in pairs]
        yield from [f"{stretch[0]} to {stretch[-1]}"] if stretch[2:] else stretch


def _methods(made: Provenance) -> Table:
    titles = ("label", "method", "revision", "plug-in hash", "parameters")
    table = Table([Column(title, numeric=title == "revision") for title in titles], name="methods")
    for method in made.methods:
        params = ", ".join(
            f"{key}: {value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)}"
            for key, value in method.params.items()
        )
        texts = [method.label, method.name, str(method.revision), (method.code or "")[:12], params]
        table.rows.append(TableRow(texts, method=method.label))
    return table.without_empty_columns()


def _instances(made: Provenance) -> Table:
    titles = ("instance", "problem", "n", "fingerprint", "source")
    rows = [
        TableRow([info.name, info.problem, str(info.n), info.fingerprint[:12], info.source])
        for info in made.instances
    ]
    return Table([Column(title, numeric=title == "n") for title in titles], rows, "instances")
