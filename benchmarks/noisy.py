"""Annealing under noise: Abodinar's (2017) Table 6.IV, speed, and a simulated tour."""

import numpy as np

import noisebench as nb
from benchmarks.harness import quick, section, table

SETTING = {"cooling": "logarithmic", "t_start": 45, "t_end": 2, "sigma": 3.5, "start": "nearest"}
# The rows for gr17, with the thesis's effort and its count of optimal endings in 200 runs.
ROWS = [
    ("NSA(1.1), Ceperley-Dewing", {"eta": 1.1}, 1.69e8, 193),
    ("NSA(1.2), Ceperley-Dewing", {"eta": 1.2}, 2.29e8, 194),
    ("NSA(2), Ceperley-Dewing", {"eta": 2}, 2.37e9, 200),
    ("NSA(1.1), Metropolis", {"eta": 1.1, "acceptance": "metropolis"}, 1.54e8, 193),
    (
        "GP(1.01), Metropolis",
        {"variance": "gutjahr-pflug", "acceptance": "metropolis"},
        9.44e19,
        193,
    ),
]


def endings(runs: int, **params: object) -> list[object]:
    """A row's figures for independent runs of `noisy-sa` on gr17."""
    gr17 = nb.load("gr17")
    records = [
        nb.solve(gr17, "noisy-sa", budget=1e7, seed=seed, **SETTING, **params)
        for seed in range(runs)
    ]
    return [
        f"{sum(record.gap == 0 for record in records)}/{runs}",
        f"{sum(record.gap <= 1 for record in records)}/{runs}",
        f"{np.mean([record.value for record in records]):.2f}",
        f"{np.mean([record.details['observed_best'] for record in records]):.2f}",
        f"{np.median([record.cpu_seconds for record in records]):.3f}",
        f"{records[0].details['effort']:.2e}",
    ]


def chained(runs: int) -> list[object]:
    """A row's figures for repetitions that each start from the last one's end, as in the thesis."""
    record = nb.solve(
        "gr17", "noisy-sa", budget=6e6 * runs, repetitions=runs, move="3-2-opt", eta=1.1, **SETTING
    )
    finals = np.array(record.details["finals"])
    optimum = record.instance.best_known
    return [
        f"{(finals == optimum).sum()}/{runs}",
        f"{(finals <= 1.01 * optimum).sum()}/{runs}",
        f"{finals.mean():.2f}",
        "",
        f"{record.cpu_seconds / runs:.3f}",
        f"{record.details['effort'] / runs:.2e}",
    ]


def thesis_table(repetitions: int, runs: int) -> None:
    """Prints our version of the thesis's Table 6.IV for gr17, beside its figures."""
    section(
        "Noisy annealing on gr17",
        "Logarithmic cooling from 45 to 2 (5,931,641 steps), sigma 3.5, from the nearest-neighbour "
        "tour; the optimum is 2085. The thesis's figures are from its Table 6.IV, in which every "
        "run ends within 1%. That table names neither the move nor how its runs start. Chapter 5 "
        "uses 3-2-opt and starts each run from the end of the last, as the first row does; the "
        "other rows are independent runs.",
    )
    name, first, effort, hits = ROWS[0]
    rows = [[f"{name}, chained", "3-2-opt", *chained(repetitions), f"{effort:.2e}", f"{hits}/200"]]
    rows += [
        [label, "3-2-opt", *endings(runs, move="3-2-opt", **params), f"{effort:.2e}", ""]
        for label, params, effort in (row[:3] for row in ROWS)
    ]
    rows.append([name, "2-opt", *endings(runs, **first), "", ""])
    header = ["method", "move", "optimal", "within 1%", "mean", "observed best", "CPU s", "effort"]
    table([*header, "thesis: effort", "thesis: optimal"], rows)


def cooling_speed(trials: float) -> None:
    """Prints the time a trial of `sa` under each cooling schedule."""
    section("Speed of the coolings", f"`sa` on gr120 for {trials:,.0f} trials, ending near T = 5.")
    coolings = {
        "36 plateaus": {"t_start": 80},
        "geometric, each step": {"t_start": 80, "plateau": 1},
        "linear": {"t_start": 80, "cooling": "linear"},
        "logarithmic": {"t_start": 120, "cooling": "logarithmic"},
        "meer": {"cooling": "meer", "m": 4.3, "c": trials / 50},
        "adaptive": {"t_start": 80, "cooling": "adaptive"},
    }
    records = {name: nb.solve("gr120", "sa", budget=trials, **p) for name, p in coolings.items()}
    rows = ([name, f"{1e9 * r.cpu_seconds / r.trials:.1f}"] for name, r in records.items())
    table(["cooling", "ns a trial"], rows)


def simulated_gap(calls: int, seed: int, **params: object) -> float:
    """The true gap of the tour that `solve_noisy` finds on gr17 with random travel times."""
    gr17, noise = nb.load("gr17"), np.random.default_rng(seed)
    matrix, following = gr17.matrix, np.roll(np.arange(17), 1)

    def trip(tour: np.ndarray) -> float:
        return matrix[tour, tour[following]] @ (0.7 + noise.exponential(0.3, 17))

    result = nb.solve_noisy(trip, 17, calls=calls, seed=seed, **params)
    return 100 * (gr17.value(result.solution) / gr17.best_known - 1)


def simulation(runs: int, budgets: list[int]) -> None:
    """Prints the mean true gap of each acceptance rule, at each budget of calls."""
    section(
        "A simulated tour",
        f"`solve_noisy` on gr17, where 30% of each leg's time is exponential, which makes sigma "
        f"about 9% of the optimum. Mean true gap in percent over {runs} runs.",
    )
    methods = {
        "default": {},
        "sane": {"acceptance": "sane"},
        "Metropolis on single calls": {"acceptance": "metropolis", "variance": "fixed"},
    }
    rows = [
        [name]
        + [f"{np.mean([simulated_gap(b, s, **params) for s in range(runs)]):.1f}" for b in budgets]
        for name, params in methods.items()
    ]
    table(["method", *(f"{calls:,} calls" for calls in budgets)], rows)


if __name__ == "__main__":
    short = quick()
    thesis_table(*((12, 2) if short else (200, 12)))
    cooling_speed(1e7 if short else 3e7)
    simulation(*((3, [5000, 20_000]) if short else (5, [10_000, 50_000])))
