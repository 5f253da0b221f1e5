"""The outcome of `check`, for people and for CI servers."""

from collections import Counter
from collections.abc import Sequence
from xml.etree import ElementTree

from noisebench.analysis.gate.checks import FAILING, CellCheck, SpeedCheck
from noisebench.plurals import counted
from noisebench.reporting.document import (
    Block,
    Column,
    Heading,
    Paragraph,
    Table,
    TableRow,
    printable,
)
from noisebench.reporting.numbers import NONE, decimals_for, fixed, percent, probability

_NAMES = [Column(name, numeric=False) for name in ("status", "instance", "method", "budget")]


def summary(checks: Sequence[CellCheck], notes: Sequence[str] = ()) -> list[Block]:
    """The gate's results as a document: the verdict, each failure, and tables of all cells.

    Args:
        checks: The results for values and for speed.
        notes: Warnings about the runs that were checked.
    """
    statuses = {check.status for check in checks}
    values = [check for check in checks if not isinstance(check, SpeedCheck)]
    speeds = [check for check in checks if isinstance(check, SpeedCheck)]
    if any(status in FAILING for status in statuses):
        title = "Check failed"
    else:
        title = "Check undecided" if "undecidable" in statuses else "Check passed"
    totals = f"{counted(len(values), 'cell')}: {_counts(values)}."
    if speeds:
        totals += f" Speed: {_counts(speeds)}."
    blocks: list[Block] = [Heading(title, 1), Paragraph(totals)]
    for check in checks:
        if check.status in FAILING:
            blocks.append(Paragraph(f"{check.name}: {check.status} ({check.reason})", "answer"))
    reasons = {check.reason: None for check in checks if check.status == "undecidable"}
    blocks += [Paragraph(f"Undecidable: {reason}.", "answer") for reason in reasons]
    blocks += [Paragraph(note, "warning") for note in notes]
    blocks.append(_values_table(values))
    if speeds:
        legend = (
            "Median CPU milliseconds for a run, or for a million trials (/M), as measured. Machine "
            "is how many times as long the yardstick takes now; the change is corrected for it."
        )
        blocks += [Heading("Speed"), _speed_table(speeds), Paragraph(legend, "note")]
    return blocks


def _counts(checks: Sequence[CellCheck]) -> str:
    statuses = Counter(check.status for check in checks)
    return ", ".join(f"{number} {status}" for status, number in statuses.most_common())


def _values_table(checks: Sequence[CellCheck]) -> Table:
    table = Table([*_NAMES, *map(Column, ("baseline", "now", "worse by %", "p"))])
    for check in checks:
        means = (check.before, check.after)
        digits = decimals_for(mean for mean in means if mean is not None)
        texts = [check.status, check.instance, check.method, check.budget]
        texts += [*(fixed(mean, digits) for mean in means), percent(check.change)]
        texts.append(NONE if check.p_value is None else probability(check.p_value))
        table.rows.append(TableRow(texts, strong=check.status in FAILING))
    return table


def _speed_table(checks: Sequence[SpeedCheck]) -> Table:
    table = Table([*_NAMES, *map(Column, ("baseline", "now", "machine", "slower by %", "p"))])
    for check in checks:
        texts = [check.status, check.instance, check.method, check.budget, *_speed_figures(check)]
        table.rows.append(TableRow(texts, strong=check.status in FAILING))
    return table


def _speed_figures(check: SpeedCheck) -> list[str]:
    """The times before and now, the machine's factor, the change and the p-value, as texts."""
    if (found := check.comparison) is None or check.p_value is None:
        return [NONE] * 5
    unit = "/M" if found.per_trial else ""
    times = [fixed(1000 * seconds, 2) + unit for seconds in (found.before, found.after)]
    return [*times, fixed(found.machine, 2), fixed(found.change, 0), probability(check.p_value)]


def as_junit(checks: Sequence[CellCheck]) -> str:
    """The gate's results as JUnit XML, with a test case for each cell, and one for its speed."""
    tags = dict.fromkeys(FAILING, "failure") | {"undecidable": "error", "new": "skipped"}
    totals = Counter(tags.get(check.status) for check in checks)
    counts = {
        "tests": str(len(checks)),
        "failures": str(totals["failure"]),
        "errors": str(totals["error"]),
    }
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(
        root, "testsuite", counts, name="noisebench check", skipped=str(totals["skipped"])
    )
    for check in checks:
        # XML cannot hold control characters, even escaped.
        name, instance = printable(check.name), printable(check.instance)
        case = ElementTree.SubElement(suite, "testcase", classname=instance, name=name)
        if check.status in tags:
            message = printable(f"{check.status}: {check.reason}")
            ElementTree.SubElement(case, tags[check.status], message=message).text = message
        if isinstance(check, SpeedCheck) and check.comparison:
            figures = "baseline {} ms, now {} ms, machine {}, slower by {}%, p {}"
            ElementTree.SubElement(case, "system-out").text = figures.format(*_speed_figures(check))
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"
