"""Reads solutions: tours, the libraries' own files, result files, and plain lists."""

import json
import re
from collections.abc import Sequence

import numpy as np

from noisebench.errors import InputError
from noisebench.formats.numbers import is_number
from noisebench.formats.solutions.lists import (
    by_item,
    listed,
    require_count,
    require_shape,
    whole,
    words_of,
)
from noisebench.formats.solutions.table import read_table
from noisebench.formats.tables import workbook
from noisebench.formats.tables.cells import SheetRow, normalised, split
from noisebench.formats.text import (
    StrPath,
    decode,
    errors_in_file,
    is_workbook,
    line_at,
    read_bytes,
    warn,
)
from noisebench.formats.tsplib.scan import is_tsplib, scan
from noisebench.problems import Instance, Solution
from noisebench.problems.code.instance import CodeProblem
from noisebench.problems.registry import solution_shape


def read_solution(path: StrPath, instance: Instance) -> Solution:
    """Reads a solution in any known format, and checks it on the instance.

    Raises:
        InputError: If the file cannot be read, or holds no solution of this instance.
    """
    data = read_bytes(path)
    with errors_in_file(path):
        if is_workbook(data):
            entries = _in_workbook(data, instance, path)
        elif (text := normalised(decode(data, path))).strip():
            entries = _entries(text, instance, path)
        else:
            raise InputError("the file is empty")
        return instance.check(np.array(entries, np.int64))


def _in_workbook(data: bytes, instance: Instance, path: StrPath) -> Sequence[int]:
    """The entries in a workbook of one sheet: in its table, or else in its cells as a list."""
    sheets = workbook.sheets(data)
    if len(sheets) > 1:
        raise InputError(f"a solution's workbook must have one sheet, not {len(sheets)}")
    rows = next(iter(sheets.values())).rows
    if (entries := read_table(rows, instance, path)) is not None:
        return entries
    by_line = {row.line: "\t".join(filter(None, row.cells)) for row in rows}
    text = "\n".join(by_line.get(line, "") for line in range(1, rows[-1].line + 1))
    return _entries(text, instance, path)


def _entries(text: str, instance: Instance, path: StrPath) -> Sequence[int]:
    """The solution's entries, not yet checked. The text's content tells its format."""
    shape = solution_shape(instance.problem)
    if re.match(r'\s*\{\s*"', text):
        return _result(text, instance, path)
    if is_tsplib(text):
        require_shape(shape != "partition", "a TSPLIB tour", instance)
        return _tour(text, instance, path)
    if found := re.search(r"(?im)^\s*Individuo\s*:([\s0-9,]*)", text):
        require_shape(shape != "partition", "a LOLIB ordering", instance)
        return listed(words_of(found[1], line_at(text, found.start(1))), instance)
    text = re.sub(r"(?m)^[^\S\n]*#.*", "", text)
    if re.search(r"(?m)^\s*\{[\s0-9,]*\}?", text) and shape is not None:
        require_shape(shape == "partition", "a list of clusters", instance)
        return _clusters(text, instance)
    if (entries := read_table(_rows(text), instance, path)) is not None:
        return entries
    names = {normalised(name).strip() for name in instance.names or ()}
    if shape in ("tour", "order") and names:
        lines = [(s.strip(), at) for at, s in enumerate(text.split("\n"), 1) if s.strip()]
        if len(lines) == 1 < instance.n:
            lines = [(s.strip(), lines[0][1]) for s in re.split(r"->|[,;\t→]", lines[0][0])]
        if any(word in names and not is_number(word) for word, _ in lines[:2]):
            return listed(lines, instance)
    words = words_of(re.sub(r"(?m)[^\S\n]#.*", "", text), 1)
    if numbered := [line for word, line in words if is_number(word)]:
        # A title may hold numbers, but then other lines must hold the list.
        wordy = {line for word, line in words if not is_number(word) and word not in names}
        titles = {line for line in wordy if line <= numbered[0] and line != numbered[-1]}
        words = [(word, line) for word, line in words if line not in titles]
    if shape in ("tour", "order"):
        return listed(words, instance)
    if shape == "partition":
        require_count(words, instance.n)
    if isinstance(instance, CodeProblem) and instance.q <= 10:  # its words may be written as 0120
        words = [(s, line) for word, line in words for s in (word if word.isdecimal() else [word])]
    return [whole(word) for word in words]


def _rows(text: str) -> list[SheetRow]:
    """The text as the rows of a table, or none if it cannot be split so."""
    lines = [line for line in text.split("\n", 100)[:100] if line.strip()]
    counts = {mark: sum(mark in line for line in lines) for mark in "\t;,"}
    delimiter = max(counts, key=counts.__getitem__)
    if 2 * counts[delimiter] <= len(lines):
        spaced = (re.sub(r"\s#.*", "", line).split() for line in text.split("\n"))
        return [
            SheetRow(at, [c.strip('"') for c in cells])
            for at, cells in enumerate(spaced, 1)
            if cells
        ]
    try:
        return [] if re.search(r"(?m)^[0-9]+  # ", text) else split(text, delimiter).rows
    except InputError:  # such as for a quotation mark in a list of names
        return []


def _result(text: str, instance: Instance, path: StrPath) -> Sequence[int]:
    """The solution in a result file, or in the JSON that `solve -o` writes."""
    try:
        record = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"this is not valid JSON: {error.msg}", line=error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError("this is not a result file") from None
    solution = record.get("solution")
    if solution is None:
        failed = record.get("status") == "failed"
        raise InputError(
            "this run failed, so it has no solution" if failed else 'no "solution" key'
        )
    if not isinstance(solution, list):
        raise InputError('"solution" must be a list of whole numbers')
    if isinstance(about := record.get("instance"), dict):
        problem = about.get("problem", instance.problem)
        require_shape(problem == instance.problem, f"a {problem} solution", instance)
        if about.get("fingerprint", instance.fingerprint) != instance.fingerprint:
            cause = f"this solution is for {about.get('name')}, with other data or rounding"
            warn(f"{cause} than {instance.name} has here", path)
    return [whole((str(entry), 1)) for entry in solution]


def _tour(text: str, instance: Instance, path: StrPath) -> Sequence[int]:
    """The first tour in a TSPLIB tour file."""
    parts = scan(text, path)
    block = parts.section("TOUR_SECTION")
    if parts.dimension() not in (None, instance.n):
        cause = f"DIMENSION is {parts.dimension()}, but {instance.name} has {instance.n} items"
        raise InputError(cause, line=parts.lines["DIMENSION"])
    words = words_of(block.text, block.first_line)
    end = next((at for at, word in enumerate(words) if whole(word) == -1), len(words))
    if others := [line for word, line in words[end:] if word != "-1"]:
        warn("the file holds more tours; only the first is read", path, others[0])
    return listed(words[:end], instance)


def _clusters(text: str, instance: Instance) -> Sequence[int]:
    """The cluster of each item, from clusters in braces as CP-Lib lists them."""
    groups = [
        words_of(found[1], line_at(text, found.start()))
        for found in re.finditer(r"\{([^{}]*)\}", text)
    ]
    labels = [number for number, group in enumerate(groups) for _ in group]
    return by_item([word for group in groups for word in group], labels, instance)
