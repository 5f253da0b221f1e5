"""A report as HTML: one file that loads nothing from anywhere, or a fragment for a notebook."""

import hashlib
from base64 import b64encode
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING

from jinja2 import Environment, PackageLoader, StrictUndefined

from noisebench._version import VERSION
from noisebench.analysis.cells import grouped, natural_key
from noisebench.analysis.findings import Findings
from noisebench.reporting.document import (
    Block,
    Heading,
    Paragraph,
    Table,
    TableRow,
    code_lines,
    printable,
    slug,
)
from noisebench.reporting.figures.styles import GID_PREFIX, labels_of
from noisebench.reporting.outline import details, opening
from noisebench.reporting.writers.data import as_csv

if TYPE_CHECKING:
    from noisebench.reporting.figures.chart import Chart

_PACKAGE = "noisebench.reporting.writers"


@dataclass(frozen=True)
class Picture:
    """A chart as a block of a page: its SVG, and the text that stands in for it."""

    svg: bytes
    description: str


def as_html(findings: Findings, pictures: Iterable[tuple["Chart", bytes]]) -> str:
    """The report as an HTML page. `pictures` are its charts, each with its SVG, to be embedded.

    Its script lets the reader hide methods and sort tables, and the page is complete without it.
    """
    blocks = _blocks(findings, pictures)
    title = findings.title or "Results"
    style, script = _asset("blocks.css") + _asset("report.css"), _asset("report.js")
    shown = {cell.label for cell in findings.cells} | _methods_in_tables(blocks)
    # A study's own methods have the numbers that their curves have. Published ones follow.
    labels = dict.fromkeys([*labels_of(findings), *sorted(shown, key=natural_key)])
    return _render(
        "report.html.jinja",
        title=title,
        blocks=blocks,
        anchors=_anchors(blocks),
        methods={label: number for number, label in enumerate(labels) if label in shown},
        gid_prefix=GID_PREFIX,
        csv=as_csv(findings).encode(),
        csv_name=f"{slug(title)}.csv",
        style=style,
        script=script,
        version=VERSION,
    )


def as_fragment(findings: Findings, pictures: Iterable[tuple["Chart", bytes]]) -> str:
    """The report as HTML to put inside another page, such as a notebook.

    It has no script and no ids. Its style applies to it alone, and takes the host's text colour.
    """
    return _fragment(_blocks(findings, pictures))


def table_as_fragment(table: Table) -> str:
    """One table as HTML to put inside another page, in the manner of `as_fragment`."""
    return _fragment([table])


def _fragment(blocks: Sequence[Block | Picture]) -> str:
    return _render("fragment.html.jinja", blocks=blocks, style=_asset("blocks.css"))


def _blocks(findings: Findings, pictures: Iterable[tuple["Chart", bytes]]) -> list[Block | Picture]:
    """The report's opening, its plots by topic, and its details."""
    blocks: list[Block | Picture] = [*opening(findings)]
    for topic, of_topic in grouped(pictures, lambda picture: picture[0].topic).items():
        blocks.append(Heading(topic))
        for caption, alike in grouped(of_topic, lambda picture: picture[0].caption).items():
            blocks.append(Paragraph(caption, "note"))
            blocks += [Picture(svg, " ".join([f"{c.title}.", *c.notes])) for c, svg in alike]
    return [*blocks, *details(findings)]


def _methods_in_tables(blocks: Sequence[Block | Picture]) -> set[str]:
    tables = [block for block in blocks if isinstance(block, Table)]
    labels = {row.method for table in tables for row in table.rows}
    labels |= {column.method for table in tables for column in table.columns}
    return {label for label in labels if label is not None}


def _anchors(blocks: Sequence[Block | Picture]) -> dict[int, str]:
    """A distinct id for each section's heading, by its position among the blocks."""
    anchors: dict[int, str] = {}
    for position, block in enumerate(blocks):
        if isinstance(block, Heading) and block.depth == 2:
            name = slug(block.text).lower()
            anchors[position] = f"{name}.{position}" if name in anchors.values() else name
    return anchors


def _row_groups(table: Table) -> list[list[TableRow]]:
    """A table's rows, in the groups within which they are sorted. Summary rows have their own."""
    groups: list[list[TableRow]] = []
    for row in table.rows:
        if not groups or row.opens_group or row.summarises != groups[-1][-1].summarises:
            groups.append([])
        groups[-1].append(row)
    return groups


def _base64(content: bytes) -> str:
    return b64encode(content).decode()


def _policy_hash(text: str) -> str:
    """The source by which a Content-Security-Policy allows this script or style, and no other."""
    return f"'sha256-{_base64(hashlib.sha256(text.encode()).digest())}'"


def _asset(name: str) -> str:
    return resources.files(_PACKAGE).joinpath("templates", name).read_text(encoding="utf-8")


def _render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(_PACKAGE, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "base64": _base64,
        "code_lines": code_lines,
        "kind": lambda block: type(block).__name__,
        "policy_hash": _policy_hash,
        "printable": printable,
        "row_groups": _row_groups,
    }
    return environment
