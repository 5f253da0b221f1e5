"""A report for programs: JSON and CSV, unrounded."""

import csv
import io
from typing import Any

import msgspec

from noisebench.analysis.cells import Cell
from noisebench.analysis.findings import Findings
from noisebench.analysis.rankings import Contrast, Ranking
from noisebench.report.answer import verdict

FORMAT = 1


def as_json(findings: Findings) -> str:
    """The report as JSON: a row for each cell, the rankings and the warnings."""
    content = {
        "format": FORMAT,
        "rows": [_row(cell, findings) for cell in findings.cells],
        "rankings": [_ranking(ranking) for ranking in findings.rankings],
        "alpha": findings.alpha,
        "warnings": findings.caveats,
    }
    return msgspec.json.format(msgspec.json.encode(content)).decode() + "\n"


def as_csv(findings: Findings) -> str:
    """The report as CSV: the same rows as in the JSON, under a header."""
    rows = [_row(cell, findings) for cell in findings.cells]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows([_formula_guarded(item) for item in row.values()] for row in rows)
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
        **_contrast(findings.contrasts.get(cell)),
    }


def _contrast(contrast: Contrast | None) -> dict[str, Any]:
    return {
        "p_value": contrast and contrast.p_value,
        "effect_size": contrast and contrast.effect,
        "too_few_seeds": contrast and not contrast.decidable,
    }


def _ranking(ranking: Ranking) -> dict[str, Any]:
    return {
        "budget": ranking.budget_group.text,
        "instances": [instance.name for instance in ranking.instances],
        "verdict": verdict(ranking),
        "friedman_p": ranking.friedman_p,
        "methods": [
            {"method": entry.label, "mean_gap": entry.mean_gap, "mean_rank": entry.mean_rank}
            | _contrast(entry.contrast)
            for entry in ranking.entries
        ],
    }
