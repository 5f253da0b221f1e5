"""The baseline: the stored values with which `check` compares a study."""

import json
from collections.abc import Iterable
from os import PathLike

import msgspec

from noisebench.analysis.budgets import BudgetGroup, budget_group_of
from noisebench.analysis.cells import Cell
from noisebench.errors import InputError
from noisebench.experiment.record import BudgetInfo, Number

FORMAT = 1


class SavedCell(msgspec.Struct):
    """One cell of a baseline: each seed's value for a method on an instance at a budget."""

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
    return SavedCell(
        info.name, cell.label, cell.runs[0].budget, info.fingerprint, seeds, cell.values
    )


def encode_baseline(cells: Iterable[SavedCell]) -> str:
    """The text of a baseline file.

    It has one line a cell, and no time or host, so that a diff shows just the cells that changed.
    """
    lines = (msgspec.json.format(msgspec.json.encode(cell), indent=0).decode() for cell in cells)
    return f'{{"format": {FORMAT}, "cells": [\n' + ",\n".join(lines) + "\n]}\n"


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
    except (ValueError, msgspec.DecodeError) as error:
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
