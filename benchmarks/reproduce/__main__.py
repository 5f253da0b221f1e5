"""Runs what the papers' grids lack, then rewrites their page and their summaries."""

import argparse
import sys
from pathlib import Path

import noisebench as nb
from benchmarks.reproduce import (
    abodinar_2017,
    all_methods,
    burup_2015,
    page,
    review_2001,
    self_tuning,
    tsp_2000,
)
from benchmarks.reproduce.runs import Runs
from noisebench.experiment.results.load import MissingRun, stream_study

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs" / "reproduction.md"
PAPERS = {
    "tsp-2000": tsp_2000.claims,
    "review-2001": review_2001.claims,
    "self-tuning": self_tuning.claims,
    "burup-2015": burup_2015.claims,
    "abodinar-2017": abodinar_2017.claims,
}
GRIDS = [
    *(f"{p}/{path.stem}" for p in PAPERS for path in sorted(ROOT.glob(f"configs/{p}/*.yaml"))),
    "all-methods",
]


def file_of(grid: str) -> Path:
    """The file of a grid, which is named like "tsp-2000/figures-3-6"."""
    return ROOT / "configs" / f"{grid}.yaml"


def folder_of(grid: str) -> Path:
    """The results folder of a grid, the same as `noisebench run` would use."""
    return ROOT / "results" / grid.replace("/", "-")


def main() -> int:
    """Runs the chosen grids, publishes if all are finished, and returns the exit status."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reproduce", description=__doc__)
    parser.add_argument("only", nargs="*", metavar="GRID", help="run only these papers or grids")
    parser.add_argument("-j", "--jobs", type=int, help="workers; by default one for each core")
    parser.add_argument("--force", action="store_true", help="also make finished runs again")
    options = parser.parse_args()
    for name in set(options.only) - {*GRIDS, *PAPERS}:
        parser.error(f"there is no grid {name!r}; choose from {', '.join([*PAPERS, *GRIDS])}")
    for grid in GRIDS:
        if not options.only or {grid, grid.partition("/")[0]} & set(options.only):
            print(f"== {grid}", file=sys.stderr, flush=True)
            summary = nb.run(file_of(grid), folder_of(grid), jobs=options.jobs, force=options.force)
            if summary.done < summary.total:
                return 1
    grids = {}
    for grid in GRIDS:
        if not (runs := finished(grid)):
            print(f"{grid} is not finished, so the page is left as it is", file=sys.stderr)
            return 0
        grids[grid] = runs
    publish(grids)
    return 0


def finished(grid: str) -> Runs | None:
    """The grid's runs, if all are there: a claim is never judged on some of its seeds."""
    missing: list[MissingRun] = []
    records = stream_study([file_of(grid)], out=folder_of(grid), missing=missing)
    if [record for record in records if record.status != "ok"] or missing:
        return None
    return Runs.of(nb.load_results(file_of(grid), out=folder_of(grid)))


def publish(grids: dict[str, Runs]) -> None:
    """Judges every claim, and rewrites the page, its images and the CSV summaries."""
    from benchmarks.reproduce.plots import charts

    claims = {p: list(judge(lambda stem, p=p: grids[f"{p}/{stem}"])) for p, judge in PAPERS.items()}
    sections = {paper: page.claims_table(paper, own) for paper, own in claims.items()}
    sections["tally"] = page.verdict_counts(claims, grids)
    sections["all-methods"] = page.markdown(all_methods.table(grids["all-methods"]), "--:")
    PAGE.write_text(page.filled(PAGE.read_text(encoding="utf-8"), sections), encoding="utf-8")
    page.write_claims(ROOT / "results/reproduction/claims.csv", claims)
    page.write_means(ROOT / "results/reproduction/means.csv", grids)
    for chart in charts(grids.__getitem__):
        image = PAGE.parent / "images" / f"reproduction-{chart.name}.png"
        image.parent.mkdir(exist_ok=True)
        image.write_bytes(chart.render(["png"])["png"])
    print(f"{sections['tally']}\n\nwrote {PAGE.relative_to(ROOT)}")


if __name__ == "__main__":
    try:
        sys.exit(main())
    except nb.InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        print("interrupted; the same command goes on from here", file=sys.stderr)
        sys.exit(130)
