"""`auto` on tours, side by side with fast-tsp and LKH (pip install 'noisebench[bench]')."""

import time

import elkai
import fast_tsp
import numpy as np

import noisebench as nb
from benchmarks.harness import quick, section, table

# None of these was used to choose a setting of `auto`.
INSTANCES = ["pcb442", "u724", "pr1002", "vm1084", "d1291", "fl1577", "pr2392", "fnl4461"]
BUDGETS = [0.1, 1.0]
FOR_LKH = ["pcb442", "u724", "pr1002"]
LARGE = [("usa13509", 10), ("pla85900", 60)]


def gap(tsp: nb.Tsp, tour: list[int]) -> float:
    """A tour's distance from the best-known length, in percent."""
    return 100 * (tsp.value(tour) / tsp.best_known - 1)


def auto_gap(tsp: nb.Tsp, seconds: float, runs: int) -> float:
    """The mean gap of `auto` over so many runs of this CPU time."""
    results = [nb.solve(tsp, "auto", budget=f"{seconds:.3f}s", seed=seed) for seed in range(runs)]
    return float(np.mean([result.gap for result in results]))


def against_fast_tsp(names: list[str], budgets: list[float], runs: int) -> None:
    """Prints the gaps of `auto` and of fast-tsp, at each budget in seconds."""
    section(
        "Tours: `auto` and fast-tsp",
        f"Mean gap in % to the optimum over {runs} runs. fast-tsp is given its matrix ready made, "
        "and counts wall time, so the CPU time of its calls, conversion included, is shown.",
    )
    rows = []
    for name in names:
        tsp, row = nb.load(name), []
        for seconds in budgets:
            began = time.process_time()
            tours = [fast_tsp.find_tour(tsp.matrix, seconds) for _ in range(runs)]
            used = (time.process_time() - began) / runs
            row += [auto_gap(tsp, seconds, runs), np.mean([gap(tsp, t) for t in tours]), used]
        rows.append(row)
    columns = [(f"auto, {s:g} s", f"fast-tsp, {s:g} s", "its CPU s") for s in budgets]
    table(
        ["instance", *(title for titles in columns for title in titles)],
        [
            [name, *(f"{figure:.2f}" for figure in row)]
            for name, row in zip([*names, "mean"], [*rows, np.mean(rows, axis=0)], strict=True)
        ],
    )


def against_lkh(names: list[str], runs: int) -> None:
    """Prints the gaps of LKH, and of `auto` in the CPU time that LKH took."""
    section(
        "Tours: `auto` and LKH",
        "elkai takes no time limit. One run of it is timed, and `auto` gets the same CPU time; "
        f"its gap in % is the mean of {runs} runs.",
    )
    rows = []
    for name in names:
        tsp = nb.load(name)
        problem = elkai.Coordinates2D(dict(enumerate(map(tuple, tsp.geometry.points.tolist()))))
        began = time.process_time()
        tour = problem.solve_tsp(runs=1)[:-1]
        seconds = time.process_time() - began
        gaps = gap(tsp, tour), auto_gap(tsp, seconds, runs)
        rows.append([name, f"{seconds:.1f}", *(f"{figure:.3f}" for figure in gaps)])
    table(["instance", "CPU s", "LKH", "auto"], rows)


def large(cases: list[tuple[str, int]]) -> None:
    """Prints the gap of one run of `auto`, for each instance and its seconds."""
    section("Tours: `auto` on large instances", "Gap in % to the optimum, in one run.")
    rows = [[name, s, f"{auto_gap(nb.load(name), s, 1):.2f}"] for name, s in cases]
    table(["instance", "CPU s", "auto"], rows)


if __name__ == "__main__":
    if quick():
        against_fast_tsp(INSTANCES[:6], BUDGETS[:1], 2)
        against_lkh(["kroA200"], 1)
        large([("pla85900", 4)])
    else:
        against_fast_tsp(INSTANCES, BUDGETS, 3)
        against_lkh(FOR_LKH, 2)
        large(LARGE)
