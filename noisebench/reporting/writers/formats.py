"""The formats of a report: their names, their files' suffixes, and the writer of each."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from noisebench.errors import InputError

if TYPE_CHECKING:
    from noisebench.analysis.findings import Findings
    from noisebench.reporting.document import Table
    from noisebench.reporting.figures.chart import Chart

SUFFIXES = {
    "table": (".txt",),
    "markdown": (".md", ".markdown"),
    "csv": (".csv",),
    "json": (".json",),
    "latex": (".tex",),
    "html": (".html", ".htm"),
}


def format_of(output: Path | None, advice: str) -> str:
    """The format that a file's suffix stands for. If none does, the error ends with `advice`."""
    if output is None or not output.suffix:
        return "table"
    for form, suffixes in SUFFIXES.items():
        if output.suffix.lower() in suffixes:
            return form
    known = ", ".join(suffixes[0] for suffixes in SUFFIXES.values())
    raise InputError(f"cannot tell the format: end the name in one of {known}, or {advice}", output)


def written(findings: "Findings", form: str, pictures: Iterable[tuple["Chart", bytes]] = ()) -> str:
    """The whole report in a format. `pictures` are the charts for an HTML page, with their SVG."""
    from noisebench.reporting.outline import outline
    from noisebench.reporting.writers import data, latex, markdown, terminal

    if form == "html":
        from noisebench.reporting.writers.html import as_html

        return as_html(findings, pictures)
    if form in ("csv", "json"):
        return data.as_csv(findings) if form == "csv" else data.as_json(findings)
    if form == "table":
        return terminal.as_terminal(outline(findings))
    return (latex.as_latex if form == "latex" else markdown.as_markdown)(outline(findings))


def summary_written(findings: "Findings", form: str) -> str:
    """Only the tables of instances × methods, in a format."""
    from noisebench.reporting.sections.summary import summary_tables
    from noisebench.reporting.writers import data

    if form in ("csv", "json"):
        return data.summary_as_csv(findings) if form == "csv" else data.summary_as_json(findings)
    declaration = '<!DOCTYPE html>\n<meta charset="utf-8">\n' if form == "html" else ""
    return declaration + tables_written(summary_tables(findings), form)


def tables_written(tables: Iterable["Table"], form: str) -> str:
    """Tables in a readable format, ready to be part of another document."""
    from noisebench.reporting.writers import latex, markdown, terminal

    match form:
        case "table":
            return terminal.as_terminal(tables)
        case "markdown":
            return markdown.as_markdown(tables)
        case "latex":
            return latex.as_latex_fragment(tables)
        case "html":
            from noisebench.reporting.writers.html import table_as_fragment

            return "".join(map(table_as_fragment, tables))
    raise InputError(f"a table is written as table, markdown, latex or html, not as {form!r}")
