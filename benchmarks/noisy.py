"""Annealing: the speed of its coolings, its speed under noisy costs, and a simulated tour."""

from statistics import median

import numpy as np

import noisebench as nb
from benchmarks.harness import Setting, quick, section, table, trial_times, with_error


def cooling_speed(trials: float, rounds: int) -> None:
    """Prints the time of a trial of `sa` under each cooling, and of `noisy-sa` under one."""
    section(
        "Speed of the coolings",
        f"CPU nanoseconds a trial on gr120, in runs of {trials:,.0f} trials that end near a "
        f"temperature of 5. The [coolings](annealing.md#coolings) take turns, and each figure is "
        f"the median of {rounds} rounds.",
    )
    logarithmic = {"t_start": 120, "cooling": "logarithmic"}
    settings: dict[str, Setting] = {
        "geometric, 36 plateaus": ("sa", {"t_start": 80}),
        "geometric, each step": ("sa", {"t_start": 80, "plateau": 1}),
        "linear": ("sa", {"t_start": 80, "cooling": "linear"}),
        "meer": ("sa", {"cooling": "meer", "m": 4.3, "c": trials / 50}),
        "adaptive": ("sa", {"t_start": 80, "cooling": "adaptive"}),
        "logarithmic": ("sa", logarithmic),
        "logarithmic, on noisy costs": ("noisy-sa", logarithmic | {"t_end": 5}),
    }
    times = trial_times(nb.load("gr120"), list(settings.values()), trials, rounds)
    rows = (
        [cooling, f"`{method}`", f"{median(own):.1f}"]
        for (cooling, (method, _)), own in zip(settings.items(), times, strict=True)
    )
    table(["cooling", "method", "ns a trial"], rows)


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
        "[`solve_noisy`](noisy-costs.md#your-own-noisy-function) on gr17, with random travel "
        "times: 30% of each leg's time is drawn from an exponential law. The standard deviation of "
        "a tour's time is then about 9% of the optimum. The table has the mean true gap in percent "
        f"over {runs} runs, with its standard error.",
    )
    methods = {
        "default": {},
        "`acceptance: sane`": {"acceptance": "sane"},
        "Metropolis on single calls": {"acceptance": "metropolis", "variance": "fixed"},
    }

    def figure(calls: int, params: dict[str, str]) -> str:
        gaps = [simulated_gap(calls, seed, **params) for seed in range(runs)]
        return with_error(gaps, decimals=1)

    rows = ([name, *(figure(b, params) for b in budgets)] for name, params in methods.items())
    table(["method", *(f"{calls:,} calls" for calls in budgets)], rows)


if __name__ == "__main__":
    short = quick()
    cooling_speed(*((1e7, 1) if short else (3e7, 9)))
    simulation(*((3, [5000, 20_000]) if short else (20, [10_000, 50_000])))
