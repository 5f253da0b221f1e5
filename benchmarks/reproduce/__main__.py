"""Runs the papers' grids, and judges their claims.

By default it runs the pilot size, and prints the claims with the seeds that each needs. With --full
it runs the full size, and rewrites each paper's part of docs/reproduction.md.
"""

import argparse
import math
import sys

import noisebench as nb
from benchmarks.reproduce import abodinar_2017, burup_2015, page, review_2001, self_tuning, tsp_2000
from benchmarks.reproduce.claims import Claim
from benchmarks.reproduce.runs import Runs
from benchmarks.reproduce.sizes import file_of, folder_of, grids_of, write_full_size

PAPERS = {
    "tsp-2000": tsp_2000.claims,
    "review-2001": review_2001.claims,
    "self-tuning": self_tuning.claims,
    "burup-2015": burup_2015.claims,
    "abodinar-2017": abodinar_2017.claims,
}
PARTS = [*PAPERS, "all-methods"]
GRIDS = [grid for part in PARTS for grid in grids_of(part)]
# These have budgets in time, so a second worker would disturb them.
_TIMED = {"review-2001/section-3-1", "all-methods"}
_PILOT_NOTE = (
    "These are pilots, with too few seeds to decide many of the claims. "
    "docs/reproduction.md has the verdicts at full size, which --full repeats."
)


def main() -> None:
    """Runs and judges the chosen papers, one after the other."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reproduce", description=__doc__)
    parser.add_argument("only", nargs="*", metavar="PAPER", help=f"some of: {' '.join(PARTS)}")
    parser.add_argument("--full", action="store_true", help="the full size, for the page")
    parser.add_argument("-j", "--jobs", type=int, help="workers; by default one for each core")
    parser.add_argument("--force", action="store_true", help="also make finished runs again")
    options = parser.parse_args()
    for name in set(options.only) - set(PARTS):
        parser.error(f"there is no paper {name!r}; choose from {', '.join(PARTS)}")
    for part in options.only or PARTS:
        grids = {grid: _finished(grid, options) for grid in grids_of(part)}
        by_stem = {grid.partition("/")[2]: runs for grid, runs in grids.items()}
        claims = list(PAPERS[part](by_stem.__getitem__)) if part in PAPERS else []
        if options.full:
            page.publish(part, claims, grids, PARTS)
        print(f"## {part}\n\n{_table(claims) if claims else page.all_methods_table(grids[part])}\n")
    if not options.full:
        print(_PILOT_NOTE)


def _finished(grid: str, options: argparse.Namespace) -> Runs:
    """Makes a grid's missing runs, and gives them all. A claim is never judged on only some."""
    print(f"== {grid}", file=sys.stderr, flush=True)
    file = write_full_size(grid) if options.full else file_of(grid)
    out, jobs = folder_of(grid, full=options.full), 1 if grid in _TIMED else options.jobs
    summary = nb.run(file, out, jobs=jobs, force=options.force)
    if summary.done < summary.total:
        sys.exit(f"error: {summary.total - summary.done} runs of {grid} have no result")
    return Runs.of(nb.load_results(file, out=out))


def _table(claims: list[Claim]) -> str:
    rows = [["grid", "claim", "paper", "here", "verdict", "needs the seeds ×"]]
    for *texts, (verdict, needed) in claims:
        rows.append([*texts, verdict, str(math.ceil(needed)) if 0 < needed < math.inf else ""])
    return page.markdown(rows)


if __name__ == "__main__":
    try:
        main()
    except nb.InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        print("interrupted; the same command goes on from here", file=sys.stderr)
        sys.exit(130)
