"""Reads solutions: tours, the libraries' own files, result files, and plain lists."""

import csv
import io
import json
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from noisebench.errors import InputError
from noisebench.formats.numbers import is_number
from noisebench.formats.solutions.lists import Word, listed, require_count, whole, words_of
from noisebench.formats.text import StrPath, errors_in_file, line_at, read_text, warn
from noisebench.formats.tsplib.scan import is_tsplib, scan
from noisebench.problems import Instance, Solution
from noisebench.problems.code.instance import CodeProblem
from noisebench.problems.registry import solution_shape

_ITEM_COLUMNS = ("item", "city", "node", "vertex", "id", "index", "name")


def read_solution(path: StrPath, instance: Instance) -> Solution:
    """Reads a solution in any known format, and checks it on the instance.

    Raises:
        InputError: If the file cannot be read, or holds no solution of this instance.
    """
    text = unicodedata.normalize("NFC", read_text(path))
    with errors_in_file(path):
        if not text.strip():
            raise InputError("the file is empty")
        return instance.check(np.array(_entries(text, instance, path), np.int64))


def _entries(text: str, instance: Instance, path: StrPath) -> Sequence[int]:
    """The solution's entries, not yet checked. The text's content tells its format."""
    shape = solution_shape(instance.problem)
    if re.match(r'\s*\{\s*"', text):
        return _result(text, instance, path)
    if is_tsplib(text):
        _require(shape != "partition", "a TSPLIB tour", instance)
        return _tour(text, instance, path)
    if found := re.search(r"(?im)^\s*Individuo\s*:([\s0-9,]*)", text):
        _require(shape != "partition", "a LOLIB ordering", instance)
        return listed(words_of(found[1], line_at(text, found.start(1))), instance)
    text = re.sub(r"(?m)^[^\S\n]*#.*", "", text)
    if (entries := _table(text, instance)) is not None:
        return entries
    if re.search(r"(?m)^\s*\{[\s0-9,]*\}?", text) and shape is not None:
        _require(shape == "partition", "a list of clusters", instance)
        return _clusters(text, instance)
    names = set(instance.names or ())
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


def _require(fits: bool, what: str, instance: Instance) -> None:
    """Refuses a kind of file, which `what` names, unless it `fits` the instance's problem."""
    if not fits:
        raise InputError(f"this is {what}, but {instance.name} is a {instance.problem} instance")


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
        _require(problem == instance.problem, f"a {problem} solution", instance)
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
    return _by_item([word for group in groups for word in group], labels, instance)


def _by_item(items: list[Word], labels: list[int], instance: Instance) -> Sequence[int]:
    """The labels in the order of the items' numbers, given an item for each label."""
    require_count(items, instance.n)
    return [label for _, label in sorted(zip(listed(items, instance), labels, strict=True))]


def _table(text: str, instance: Instance) -> Sequence[int] | None:
    """The solution in a table with a header, or None if there is no such header."""
    lines = text.split("\n")
    for skipped, line in enumerate(lines[:10]):
        delimiter = max(",;\t", key=line.count)
        header = [cell.strip(' "').lower() for cell in line.split(delimiter)]
        column = next((header.index(key) for key in _ITEM_COLUMNS if key in header), None)
        if column is not None and len(header) > 1:
            reader = csv.reader(io.StringIO("\n".join(lines[skipped + 1 :])), delimiter=delimiter)
            break
    else:
        return None
    rows = []
    try:
        for cells in reader:
            if "".join(cells).strip():
                padded = [cell.strip() for cell in cells] + [""] * len(header)
                rows.append([(cell, skipped + 1 + reader.line_num) for cell in padded])
    except csv.Error as error:
        raise InputError(str(error), line=skipped + 1 + reader.line_num) from None
    if "position" in header:
        rows.sort(key=lambda row: whole(row[header.index("position")]))
    items = [row[column] for row in rows]
    shape = solution_shape(instance.problem)
    if "cluster" in header:
        _require(shape == "partition", "a table of clusters", instance)
        labels: dict[str, int] = {}
        clusters = [row[header.index("cluster")] for row in rows]
        if blank := [line for word, line in clusters if not word]:
            raise InputError("the cluster is missing", line=blank[0])
        return _by_item(items, [labels.setdefault(c, len(labels)) for c, _ in clusters], instance)
    _require(shape != "partition", "a table without a `cluster` column", instance)
    return listed(items, instance) if shape else [whole(item) for item in items]
