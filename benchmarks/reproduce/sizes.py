"""The papers' grids, and their two sizes.

A grid's file is its pilot size. The full size has `x-full-size` times as many seeds, and none of
the pilot's. That factor comes from the power calculation that a pilot prints. For some costly
grids it is lower, to save time. `x-first-seed` says where those seeds begin, if not at 1001. A line
such as `repetitions: 4 # at full size: 200` gives a setting that differs too.
"""

import re
import shutil
from pathlib import Path

ROOT = Path(__file__).parents[2]
CONFIGS = ROOT / "configs"
FIRST_FRESH_SEED = 1001
_SETTING_WITH_TWO_SIZES = re.compile(
    r"^(?P<key> *[\w-]+): .+ # at full size: (?P<full>.+)$", re.MULTILINE
)


def grids_of(paper: str) -> list[str]:
    """The names of a paper's grids, such as "tsp-2000/figures-3-6". "all-methods" is one."""
    return [f"{paper}/{path.stem}" for path in sorted(CONFIGS.glob(f"{paper}/*.yaml"))] or [paper]


def file_of(grid: str) -> Path:
    """The file of a grid at its pilot size."""
    return CONFIGS / f"{grid}.yaml"


def folder_of(grid: str, *, full: bool = False) -> Path:
    """The results folder of a grid. A pilot's is the one that `noisebench run` would use."""
    return ROOT / "results" / ("full" if full else "") / grid.replace("/", "-")


def at_full_size(text: str) -> str:
    """A grid's text with the settings and the fresh seeds of its full size."""
    factor = re.search(r"^x-full-size: (\d+)", text, re.MULTILINE)
    if not factor:
        raise LookupError("the grid has no x-full-size")
    named = re.search(r"^x-first-seed: (\d+)", text, re.MULTILINE)
    first = int(named[1]) if named else FIRST_FRESH_SEED

    def fresh(count: re.Match[str]) -> str:
        seeds = range(first, first + int(count[1]) * int(factor[1]))
        return f"seeds: {list(seeds)}"

    text = _SETTING_WITH_TWO_SIZES.sub(r"\g<key>: \g<full>", text)
    return re.sub(r"\bseeds: (\d+)", fresh, text)


def write_full_size(grid: str) -> Path:
    """Writes a grid at its full size, with the data files beside it, and returns its path."""
    source, target = file_of(grid), ROOT / "results" / "full" / "grids" / f"{grid}.yaml"
    target.parent.mkdir(parents=True, exist_ok=True)
    for path in source.parent.glob("*.*"):
        if path.suffix != ".yaml":
            shutil.copy(path, target.parent)
    target.write_text(at_full_size(source.read_text(encoding="utf-8")), encoding="utf-8")
    return target
