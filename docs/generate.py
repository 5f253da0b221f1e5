"""Writes the documents that are generated from the code. A test fails when they are out of date."""

import subprocess
import sys
from pathlib import Path

from noisebench.experiment.grid.fields import spelled
from noisebench.methods.base.method import Method
from noisebench.methods.base.params import SearchParams
from noisebench.methods.registry import all_methods
from noisebench.parameters import parameters

DOCS = Path(__file__).parent
SHARED = parameters(SearchParams)


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _entry(method: Method) -> list[str]:
    own = {name: p for name, p in parameters(method.params).items() if p != SHARED.get(name)}
    shared = [f"`{name}`" for name in parameters(method.params) if name not in own]
    facts = [f"Revision {method.revision}."]
    facts += [f"For {' and '.join(method.problems)} only."] if method.problems else []
    facts += ["Needs a time budget."] if method.needs_time else []
    facts += [f"Takes {' and '.join(shared)}."] if shared else []
    lines = [f"## {method.name}", "", method.description, "", " ".join(facts), ""]
    if own:
        lines += [_row("parameter", "takes", "default", "meaning"), "|---|---|---|---|"]
        for name, p in own.items():
            default = "" if p.default is None else f"`{spelled(p.default)}`"
            lines.append(
                _row(f"`{name}`", p.kind, "required" if p.required else default, p.description)
            )
        lines.append("")
    return lines


def methods_page() -> str:
    methods = all_methods().values()
    lines = [
        "<!-- Written by `make docs` from the methods' docstrings and parameters. -->",
        "# Methods",
        "",
        "Read [Search](search.md) first. It explains what the methods share: moves, deltas, trials",
        "and NS, `start` and `neighbourhood`, explorations, noise laws and calibrated rates.",
        "[Reproduction](reproduction.md) gives the titles of the papers by Charon and Hudry, Burup",
        "and Abodinar. `noisebench methods NAME` prints a method's entry.",
        "",
        "A method's *revision* rises whenever a release changes its results. `details` is a field",
        "of a run's [record](result-format.md#the-record), with the method's own figures.",
        "",
        _row("method", "what it does"),
        "|---|---|",
    ]
    for method in methods:
        summary = method.description.partition("\n\n")[0].replace("\n", " ")
        lines.append(_row(f"[`{method.name}`](#{method.name})", summary))
    lines.append("")
    for method in methods:
        lines += _entry(method)
    return "\n".join(lines)


if __name__ == "__main__":
    (DOCS / "methods.md").write_text(methods_page(), encoding="utf-8")
    for kind in ("grid", "result"):
        schema = subprocess.check_output([sys.executable, "-m", "noisebench", "schema", kind])
        (DOCS / f"{kind}.schema.json").write_bytes(schema)
