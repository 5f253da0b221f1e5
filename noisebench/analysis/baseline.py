"""The stored values that `check` compares a study with."""

from collections.abc import Iterable
from os import PathLike

import msgspec

from noisebench.analysis.budgets import BudgetGroup, budget_group_of
from noisebench.analysis.cells import Cell
from noisebench.errors import InputError
from noisebench.experiment.record import BudgetInfo, Number

FORMAT = 1


class SavedCell(msgspec.Struct):
    instance: str
    method: str  # the label
    budget: BudgetInfo
    fingerprint: str
    seeds: list[int]
    values: list[Number]

    def __post_init__(self) -> None:
        if not self.values or len(self.values) != len(self.seeds):
            raise ValueError("a cell needs a value for each seed, and at least one")
        budget_group_of(self.budget)  # raises ValueError if the text is no budget

    @property
    def budget_group(self) -> BudgetGroup:
        return budget_group_of(self.budget)


class _Version(msgspec.Struct):
    format: int


class _Baseline(_Version):
    cells: list[SavedCell]


def to_saved_cell(cell: Cell) -> SavedCell:
    info, seeds = cell.instance.info, [run.seed for run in cell.runs]
    return SavedCell(
        info.name, cell.label, cell.runs[0].budget, info.fingerprint, seeds, cell.values
    )


def encode_baseline(cells: Iterable[SavedCell]) -> str:
    """One line a cell, and no time or host, so that a diff shows just the cells that changed."""
    lines = (msgspec.json.format(msgspec.json.encode(cell), indent=0).decode() for cell in cells)
    return f'{{"format": {FORMAT}, "cells": [\n' + ",\n".join(lines) + "\n]}\n"


def decode_baseline(content: bytes, file: str | PathLike[str]) -> list[SavedCell]:
    content = content.removeprefix(b"\xef\xbb\xbf")
    try:
        version = msgspec.json.decode(content, type=_Version).format
        if version <= FORMAT:
            cells = msgspec.json.decode(content, type=_Baseline).cells
    except (ValueError, msgspec.DecodeError) as error:
        # msgspec gives the place of a syntax error only in its message. It adds a line, no more.
        _, found, offset = str(error).rpartition("(byte ")
        line = content.count(b"\n", 0, int(offset[:-1])) + 1 if found else None
        raise InputError(f"not a baseline: {error}", file, line) from None
    if version > FORMAT:
        raise InputError(f"a baseline in format {version} needs a newer noisebench", file)
    if not cells:
        raise InputError("the baseline has no cells, so nothing could fail", file)
    return cells
