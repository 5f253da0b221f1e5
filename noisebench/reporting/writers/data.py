"""A report for programs: JSON and CSV, unrounded."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

import msgspec

from noisebench._version import VERSION
from noisebench.analysis.cells import Cell
from noisebench.analysis.comparisons import Comparison
from noisebench.analysis.findings import Findings
from noisebench.analysis.published import PublishedFigure
from noisebench.analysis.rankings import MethodResults, Ranking
from noisebench.analysis.references import InstanceReference
from noisebench.analysis.summary import Summary, Tally
from noisebench.reporting.outline import warnings_of
from noisebench.reporting.sections.answer import qualifications, verdict
from noisebench.reporting.sections.targets import target_columns, target_data

FORMAT = 1
_NO_TALLY = dict.fromkeys(Tally._fields)


def as_data(findings: Findings) -> dict[str, Any]:
    """The report as plain lists and dicts. Their keys are part of the format."""
    return {
        "format": FORMAT,
        "rows": rows_of(findings),
        "rankings": [_ranking(ranking) for ranking in findings.rankings],
        "alpha": findings.alpha,
        "warnings": warnings_of(findings),
        "summaries": [_summary(summary) for summary in findings.summaries],
        "published": [_published(figure) for figure in findings.published],
        "targets": target_data(findings),
        "provenance": {
            "report_version": VERSION,
            **msgspec.to_builtins(findings.provenance),
            "grids": [{"name": name, "text": text} for name, text in findings.context.grids],
        },
    }


def rows_of(findings: Findings) -> list[dict[str, Any]]:
    """A row of figures for each cell."""
    return [_row(cell, findings) for cell in findings.cells]


def as_json(findings: Findings) -> str:
    """The report as JSON."""
    return _json(as_data(findings))


def summary_as_json(findings: Findings) -> str:
    """The summaries as JSON, with the warnings."""
    summaries = [_summary(summary) for summary in findings.summaries]
    return _json({"format": FORMAT, "summaries": summaries, "warnings": warnings_of(findings)})


def as_csv(findings: Findings) -> str:
    """The report as CSV: the same rows as in the JSON, and then one for each published figure."""
    rows = rows_of(findings)
    titles = [*rows[0], *["source"] * bool(findings.published)]
    rows += [
        {
            "instance": figure.instance.name,
            "method": figure.label,
            "mean": figure.value,
            "mean_gap": figure.gap,
            "mean_cpu_seconds": figure.seconds,
            "source": figure.source,
        }
        for figure in findings.published
    ]
    return _csv([titles, *(map(row.get, titles) for row in rows)])


def summary_as_csv(findings: Findings) -> str:
    """The summaries as one CSV table: a row for each budget and instance, and three of tallies."""
    summaries = [_summary(summary) for summary in findings.summaries]
    labels = list(dict.fromkeys(method["method"] for s in summaries for method in s["methods"]))
    keys = {"mean_gap": "gap", "hits": "hits", "runs": "runs", "mean_cpu_seconds": "time"}
    titles = [f"{label} {title}" for label in labels for title in keys.values()]
    lines: list[Sequence[object]] = [["budget", "instance", "best", *titles]]
    for summary in summaries:
        for row in summary["rows"]:
            cells = [row["methods"].get(label, {}) for label in labels]
            figures = [cell.get(key) for cell in cells for key in keys]
            lines.append([summary["budget"], row["instance"], "; ".join(row["best"]), *figures])
        tallies = {method["method"]: method for method in summary["methods"]}
        for outcome in Tally._fields:
            counts = [tallies.get(label, {}).get(outcome) for label in labels]
            padded = [item for count in counts for item in (count, *[None] * (len(keys) - 1))]
            lines.append([summary["budget"], outcome, None, *padded])
    return _csv(lines)


def _json(content: dict[str, Any]) -> str:
    return msgspec.json.format(msgspec.json.encode(content)).decode() + "\n"


def _csv(lines: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_formula_guarded, line) for line in lines)
    return text.getvalue()


def _formula_guarded(item: object) -> object:
    """A value for a CSV cell, with an apostrophe before text that a spreadsheet would run."""
    if not isinstance(item, str):
        return item
    # The csv module leaves a lone carriage return unquoted, and it would start a new row.
    text = item.replace("\r", "\n")
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _row(cell: Cell, findings: Findings) -> dict[str, Any]:
    """A cell's figures by column. The names and their order are part of the format."""
    instance = cell.instance
    return {
        "instance": instance.name,
        "method": cell.label,
        "budget": cell.budget_group.text,
        "runs": len(cell.runs),
        "failed": len(cell.failures),
        "best": cell.best,
        "mean": cell.mean,
        "median": cell.median,
        "worst": cell.worst,
        "std": cell.std,
        "mean_gap": cell.mean_gap,
        "hits": cell.hits,
        "mean_cpu_seconds": cell.mean_cpu_seconds,
        "missing": cell.missing,
        "problem": instance.info.problem or None,
        "sense": instance.info.sense if instance.info.problem else None,
        "reference": instance.reference,
        "reference_kind": None if instance.reference is None else instance.reference_kind,
        "ci95": cell.margin,
        "mean_effort": cell.mean_effort,
        **_test_of_runs(findings.comparisons.get(cell)),
        "mean_trials": cell.mean_trials,
        **target_columns(cell, findings.targets),
    }


def _test_of_runs(comparison: Comparison | None) -> dict[str, Any]:
    """The answer for these instances."""
    return {
        "p_value": comparison and comparison.these.p_value,
        "effect_size": comparison and comparison.effect,
        "too_few_seeds": comparison and not comparison.these.decidable,
    }


def _test_of_instances(comparison: Comparison | None) -> dict[str, Any]:
    """The answer for others like them."""
    test = comparison.others if comparison else None
    return {
        "signed_rank_p": test and test.p_value,
        "too_few_instances": test and not test.decidable,
    }


def _ranking(ranking: Ranking) -> dict[str, Any]:
    def figures(method: MethodResults) -> dict[str, Any]:
        comparison = ranking.comparisons.get(method.label)
        counts = {"runs": method.attempts - method.failed, "failed": method.failed}
        return _test_of_runs(comparison) | _test_of_instances(comparison) | counts

    def names(instances: Iterable[InstanceReference]) -> list[str]:
        return [instance.name for instance in instances]

    return {
        "budget": ranking.budget_group.text,
        "instances": names(ranking.instances),
        "verdict": verdict(ranking),
        "friedman_p": ranking.friedman_p,
        "methods": [
            {"method": entry.label, "mean_gap": entry.mean_gap, "mean_rank": entry.mean_rank}
            | figures(entry)
            for entry in ranking.entries
        ],
        "problem": ranking.problem,
        "ordered_by": "mean_rank" if ranking.by_rank else "mean_gap",
        "control": ranking.control,
        "qualifications": qualifications(ranking),
        "unranked": [
            {"method": method.label, "instances": names(cell.instance for cell in method.cells)}
            | figures(method)
            for method in ranking.unranked
        ],
        "left_out": names(ranking.left_out),
        "pairs": None if ranking.all_pairs is None else [*map(_pair, ranking.all_pairs)],
    }


def _pair(comparison: Comparison) -> dict[str, Any]:
    return {
        "first": comparison.first,
        "second": comparison.second,
        "instances": comparison.instances,
        "raw_p_value": comparison.these.raw_p,
        **_test_of_runs(comparison),
        "raw_signed_rank_p": comparison.others and comparison.others.raw_p,
        **_test_of_instances(comparison),
    }


def _summary(summary: Summary) -> dict[str, Any]:
    rows = []
    for instance, cells in summary.rows.items():
        methods: dict[str, dict[str, Any]] = {
            label: {
                "mean_gap": cell.mean_gap,
                "hits": cell.hits,
                "runs": len(cell.runs),
                "failed": len(cell.failures),
                "mean_cpu_seconds": cell.mean_cpu_seconds,
            }
            for label, cell in cells.items()
        }
        for label, figures in summary.published.items():
            if figure := figures.get(instance):
                methods[label] = {"mean_gap": figure.gap, "mean_cpu_seconds": figure.seconds}
        best = [label for label, cell in cells.items() if cell in summary.best]
        rows.append({"instance": instance.name, "best": best, "methods": methods})
    return {
        "budget": summary.budget_group.text,
        "control": summary.control,
        "methods": [
            {"method": label, "published": label in summary.published}
            | (summary.tallies[label]._asdict() if label in summary.tallies else _NO_TALLY)
            for label in [*summary.labels, *summary.published]
        ],
        "rows": rows,
    }


def _published(figure: PublishedFigure) -> dict[str, Any]:
    return {
        "instance": figure.instance.name,
        "method": figure.method,
        "value": figure.value,
        "gap": figure.gap,
        "seconds": figure.seconds,
        "source": figure.source or None,
    }
