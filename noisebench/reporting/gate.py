"""The outcome of `check`, for people and for CI servers."""

from collections import Counter
from collections.abc import Sequence
from xml.etree import ElementTree

from noisebench.analysis.gate.checks import FAILING, CellCheck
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


def summary(checks: Sequence[CellCheck]) -> list[Block]:
    """The gate's results as a document: the verdict, each failure, and a table of all cells."""
    statuses = Counter(check.status for check in checks)
    if any(status in FAILING for status in statuses):
        title = "Check failed"
    else:
        title = "Check undecided" if "undecidable" in statuses else "Check passed"
    counts = ", ".join(f"{number} {status}" for status, number in statuses.most_common())
    blocks: list[Block] = [
        Heading(title, 1),
        Paragraph(f"{counted(len(checks), 'cell')}: {counts}."),
    ]
    for check in checks:
        if check.status in FAILING:
            blocks.append(Paragraph(f"{check.name}: {check.status} ({check.reason})", "answer"))
    reasons = {check.reason: None for check in checks if check.status == "undecidable"}
    blocks += [Paragraph(f"Undecidable: {reason}.", "answer") for reason in reasons]
    names = [Column(name, numeric=False) for name in ("status", "instance", "method", "budget")]
    table = Table([*names, *map(Column, ("baseline", "now", "worse by %", "p"))])
    for check in checks:
        means = (check.before, check.after)
        digits = decimals_for(mean for mean in means if mean is not None)
        texts = [check.status, check.instance, check.method, check.budget]
        texts += [*(fixed(mean, digits) for mean in means), percent(check.change)]
        texts.append(NONE if check.p_value is None else probability(check.p_value))
        table.rows.append(TableRow(texts, strong=check.status in FAILING))
    return [*blocks, table]


def as_junit(checks: Sequence[CellCheck]) -> str:
    """The gate's results as JUnit XML, with a test case for each cell."""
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
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"
