"""The outcome of `check`, for people and for CI servers."""

from collections import Counter
from collections.abc import Sequence
from xml.etree import ElementTree

from noisebench.analysis.gate import BROKEN, Outcome
from noisebench.plurals import counted
from noisebench.report.document import Block, Column, Heading, Paragraph, Row, Table, printable
from noisebench.report.numbers import NONE, decimals_for, fixed, percent, probability


def summary(outcomes: Sequence[Outcome]) -> list[Block]:
    statuses = Counter(outcome.status for outcome in outcomes)
    if any(status in BROKEN for status in statuses):
        title = "Check failed"
    else:
        title = "Check undecided" if "undecidable" in statuses else "Check passed"
    tally = ", ".join(f"{number} {status}" for status, number in statuses.most_common())
    blocks: list[Block] = [
        Heading(title, 1),
        Paragraph(f"{counted(len(outcomes), 'cell')}: {tally}."),
    ]
    for outcome in outcomes:
        if outcome.status in BROKEN:
            blocks.append(
                Paragraph(f"{outcome.name}: {outcome.status} ({outcome.reason})", "answer")
            )
    reasons = {outcome.reason: None for outcome in outcomes if outcome.status == "undecidable"}
    blocks += [Paragraph(f"Undecidable: {reason}.", "answer") for reason in reasons]
    names = [Column(name, numeric=False) for name in ("status", "instance", "method", "budget")]
    table = Table([*names, *map(Column, ("baseline", "now", "worse by %", "p"))])
    for outcome in outcomes:
        means = (outcome.before, outcome.after)
        digits = decimals_for(mean for mean in means if mean is not None)
        texts = [outcome.status, outcome.instance, outcome.method, outcome.budget]
        texts += [*(fixed(mean, digits) for mean in means), percent(outcome.change)]
        texts.append(NONE if outcome.p_value is None else probability(outcome.p_value))
        table.rows.append(Row(texts, strong=outcome.status in BROKEN))
    return [*blocks, table]


def as_junit(outcomes: Sequence[Outcome]) -> str:
    tags = dict.fromkeys(BROKEN, "failure") | {"undecidable": "error", "new": "skipped"}
    totals = Counter(tags.get(outcome.status) for outcome in outcomes)
    counts = {
        "tests": str(len(outcomes)),
        "failures": str(totals["failure"]),
        "errors": str(totals["error"]),
    }
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(
        root, "testsuite", counts, name="noisebench check", skipped=str(totals["skipped"])
    )
    for outcome in outcomes:
        # XML cannot hold control characters, even escaped.
        name, instance = printable(outcome.name), printable(outcome.instance)
        case = ElementTree.SubElement(suite, "testcase", classname=instance, name=name)
        if outcome.status in tags:
            message = printable(f"{outcome.status}: {outcome.reason}")
            ElementTree.SubElement(case, tags[outcome.status], message=message).text = message
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"
