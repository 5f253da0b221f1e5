"""The baseline: the stored values and times with which `check` compares a study."""

import json
from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Annotated

import msgspec

from noisebench.analysis.budgets import BudgetGroup, budget_group_of
from noisebench.analysis.cells import Cell
from noisebench.errors import InputError
from noisebench.experiment.record import (
    LARGEST_COUNT,
    LARGEST_VALUE,
    BudgetInfo,
    Number,
    Record,
    is_possible,
)

FORMAT = 1


# The bounds keep every product and ratio of times finite and above 0.
_Seconds = Annotated[float, msgspec.Meta(ge=0, le=1e12)]
_Reading = Annotated[float, msgspec.Meta(ge=1e-12, le=1e12)]


class Timings(msgspec.Struct):
    """What the runs of a cell spent, in the order of their seeds, and on what machines.

    Attributes:
        cpu_seconds: The CPU time of each run.
        trials: The trials of each run.
        yardsticks: The yardstick of each run, as the seconds of its three workloads. The list is
            empty unless every run has one.
        processors: The models of processor that made the runs.
        simd: The kinds of vector code that they used.
    """

    cpu_seconds: list[_Seconds]
    trials: list[Annotated[int, msgspec.Meta(ge=0, le=2**63 - 1)]]
    yardsticks: list[tuple[_Reading, _Reading, _Reading]]
    processors: list[str]
    simd: list[str]

    @classmethod
    def of(cls, runs: Sequence[Record]) -> "Timings":
        """The timings of some successful runs. Times are rounded to the microsecond."""
        readings = [msgspec.structs.astuple(run.yardstick) for run in runs if run.yardstick]
        usable = len(readings) == len(runs) and all(min(each) > 0 for each in readings)
        return cls(
            cpu_seconds=[round(run.cpu_seconds, 6) for run in runs],
            trials=[run.trials for run in runs],
            yardsticks=readings if usable else [],
            processors=sorted({run.environment.cpu for run in runs}),
            simd=sorted({run.environment.simd for run in runs}),
        )


class SavedCell(msgspec.Struct, omit_defaults=True):
    """One cell of a baseline: each seed's value for a method on an instance at a budget."""

    instance: str
    method: str  # the label
    budget: BudgetInfo
    fingerprint: str
    seeds: list[int]
    values: list[Number]
    timings: Timings | None = None  # the first release saved none

    def __post_init__(self) -> None:
        if not self.values or len(self.values) != len(self.seeds):
            raise ValueError("a cell needs a value for each seed, and at least one")
        if timings := self.timings:
            lists = (timings.cpu_seconds, timings.trials, timings.yardsticks or self.seeds)
            if any(len(each) != len(self.seeds) for each in lists):
                raise ValueError("a cell's timings need an entry for each seed")
        if any(abs(value) > LARGEST_VALUE for value in self.values):
            raise ValueError("a cell has an impossibly large value")
        if not all(0 <= seed <= LARGEST_COUNT for seed in self.seeds):
            raise ValueError("a cell has a seed that is not from 0 to 2^63 - 1")
        if not is_possible(self.budget):
            raise ValueError("a cell's budget needs either trials or seconds, from 0 to 2^63 - 1")
        budget_group_of(self.budget)  # raises ValueError if the text is no budget

    @property
    def budget_group(self) -> BudgetGroup:
        """The cell's budget, in the form that matches any spelling of it."""
        return budget_group_of(self.budget)


class _Version(msgspec.Struct):
    """The one field that every format of a baseline has."""

    format: int


class _Baseline(_Version):
    """The content of a baseline file."""

    cells: list[SavedCell]


def to_saved_cell(cell: Cell) -> SavedCell:
    """What a baseline keeps of a cell, which must have a successful run."""
    info, seeds = cell.instance.info, [run.seed for run in cell.runs]
    budget, timings = cell.runs[0].budget, Timings.of(cell.runs)
    return SavedCell(info.name, cell.label, budget, info.fingerprint, seeds, cell.values, timings)


def encode_baseline(cells: Iterable[SavedCell]) -> str:
    """The text of a baseline file.

    A cell has one line for its values and another for its timings, which differ at every save. So
    a diff still shows whose values changed.
    """
    return f'{{"format": {FORMAT}, "cells": [\n' + ",\n".join(map(_cell_text, cells)) + "\n]}\n"


def _cell_text(cell: SavedCell) -> str:
    values = _one_line(msgspec.structs.replace(cell, timings=None))
    if cell.timings is None:
        return values
    return f'{values.removesuffix("}")},\n "timings": {_one_line(cell.timings)}}}'


def _one_line(struct: msgspec.Struct) -> str:
    return msgspec.json.format(msgspec.json.encode(struct), indent=0).decode()


def decode_baseline(content: bytes, file: str | PathLike[str]) -> list[SavedCell]:
    """The cells in the content of a baseline file, which messages call `file`.

    Raises:
        InputError: If it is no baseline, has no cells, or is of a newer format.
    """
    content = content.removeprefix(b"\xef\xbb\xbf")
    try:
        version = msgspec.json.decode(content, type=_Version).format
        if version <= FORMAT:
            cells = msgspec.json.decode(content, type=_Baseline).cells
    except (ValueError, msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"not a baseline: {error}", file, _syntax_error_line(content)) from None
    if version > FORMAT:
        raise InputError(f"a baseline in format {version} needs a newer noisebench", file)
    if not cells:
        raise InputError("the baseline has no cells, so nothing could fail", file)
    return cells


def _syntax_error_line(content: bytes) -> int | None:
    """The line at which the content stops being JSON, if it does. msgspec's errors have none."""
    try:
        json.loads(content.decode(errors="replace"))
    except json.JSONDecodeError as error:
        return error.lineno
    except (ValueError, RecursionError):  # a number too long, or nesting too deep
        pass
    return None
