"""`auto` against MA-EDM (Lugo, Segura and Miranda) on linear ordering, and on the small sets."""

from benchmarks.harness import quick, section, table
from benchmarks.peers import against, run_auto
from noisebench.catalog import entries

MA_EDM = {
    "stabu1_150": 0.037,
    "tiw56n54_150": 0.067,
    "be75eec_250": 0.23,
    "t65f11xx_250": 0.25,
    "t1d200.01": 0.064,
}


def small_sets(every: int, seeds: int) -> None:
    """Prints how often `auto` reaches the best-known value on LOLIB's small sets.

    Of each set, one instance in `every` is run.
    """
    section(
        "Small orders",
        f"Runs that reach the best-known value, out of {seeds} an instance, in 0.1 s. "
        "An instance with a miss is run again, for 1 s.",
    )
    rows = []
    for family in ("IO", "SGB", "RandB"):
        names = [entry.name for entry in entries().values() if entry.family == family][::every]
        short = run_auto(names, 0.1, seeds)
        hard = [name for name, gaps in short.items() if max(gaps) > 0]
        long = run_auto(hard, 1, seeds) if hard else {}
        missed = ", ".join(name for name, gaps in long.items() if max(gaps) > 0)
        rows.append((family, len(names), _hits(short), _hits(long), missed or "none"))
    table(("set", "instances", "in 0.1 s", "run again for 1 s", "not always reached in 1 s"), rows)


def _hits(gaps: dict[str, list[float]]) -> str:
    runs = [gap for each in gaps.values() for gap in each]
    return f"{sum(gap <= 0 for gap in runs)}/{len(runs)}"


if __name__ == "__main__":
    against("Orders: `auto` and MA-EDM", "MA-EDM", MA_EDM, *((0.5, 2) if quick() else (5, 8)))
    small_sets(*((8, 1) if quick() else (1, 2)))
