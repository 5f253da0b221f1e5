"""Chooses the format of an instance file: by its content to read, by its problem to write.

The readers of tables take long to import, so all formats import them only for a table.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, cast, get_args

from noisebench.errors import InputError, UnknownNameError, did_you_mean, suggestion
from noisebench.file_names import storable
from noisebench.formats import foreign, lolib_cplib, matrix_market, npy, preflib, user_problem
from noisebench.formats.account import new_account
from noisebench.formats.columns import ColumnsArgument, parse_columns
from noisebench.formats.json_files.read import read_json, render_code
from noisebench.formats.missing_roads import parse_missing
from noisebench.formats.source import Source, is_tour
from noisebench.formats.tables.write import render_table
from noisebench.formats.text import (
    StrPath,
    decode,
    errors_in_file,
    is_workbook,
    read_bytes,
    suffix_of,
    write_file,
)
from noisebench.formats.tsplib.read import read_tsplib
from noisebench.formats.tsplib.scan import is_tsplib
from noisebench.formats.tsplib.write import render_full_matrix, render_tsp
from noisebench.problems import Instance, Tsp
from noisebench.problems.registry import BUILT_IN, added_problem, problem_names
from noisebench.problems.tsp.geometry import Rounding

# Each problem's usual suffix and writer.
STANDARD: dict[str, tuple[str, Callable[[Any], str]]] = {
    "tsp": (".tsp", render_tsp),
    "atsp": (".atsp", render_full_matrix),
    "code": (".json", render_code),
    "lop": (".lop", lolib_cplib.render_lolib),
    "cpp": (".txt", lolib_cplib.render_cplib),
}


def read_instance(
    path: StrPath,
    *,
    problem: str | None = None,
    rounding: str | None = None,
    columns: ColumnsArgument | None = None,
    sheet: str | None = None,
    missing: float | str | None = None,
) -> Instance:
    """Reads an instance file of any known format, and names the instance for the file.

    Args:
        path: The file.
        problem: The problem, for a file that does not tell. A plug-in's problem reads its own
            files.
        rounding: "none", "nearest" or "ceil", in place of the format's rule.
        columns: The roles of a table's columns.
        sheet: The sheet of a workbook, or the key of a list in a JSON object.
        missing: The weight that stands for a missing road, or "none".

    Raises:
        UnknownNameError: If the problem is neither built in nor defined by a plug-in in force.
        InputError: If the file cannot be read as an instance.
    """
    added = None if problem is None else added_problem(problem)
    if problem is not None and problem not in BUILT_IN and added is None:
        name, names = str(problem), problem_names()
        hint = did_you_mean(name, names)
        hint = hint or f"{suggestion(name, names)}, or load the plug-in that defines it"
        raise UnknownNameError(f"unknown problem {problem!r}", hint)
    if rounding not in (None, *get_args(Rounding)):
        hint = suggestion(str(rounding), get_args(Rounding))
        raise InputError(f"unknown rounding {rounding!r}{hint}")
    source = Source(
        path,
        problem,
        cast(Rounding | None, rounding),
        columns=None if columns is None else parse_columns(columns),
        sheet=None if sheet is None else str(sheet),
        missing=None if missing is None else parse_missing(missing),
        account=new_account(),
    )
    with errors_in_file(path):
        instance = user_problem.read(added, source) if added else _parsed(read_bytes(path), source)
        _require_options_used(source, instance)
    instance.name, instance.source = name_of(path), str(path)
    return instance


def _parsed(data: bytes, source: Source) -> Instance:
    """The instance in a file's bytes. Formats with a signature are tried first, and tables last."""
    if data.startswith(npy.MAGIC):
        return npy.read(data, source)
    if is_workbook(data):
        from noisebench.formats.tables.read import read_workbook

        return read_workbook(data, source)
    text = decode(data, source.path)
    if not text or text.isspace():
        raise InputError("the file is empty")
    if instance := read_json(text, source):
        return instance
    if matrix_market.recognises(text):
        return matrix_market.read(text, source)
    foreign.refuse_text(text, source.path)
    if preflib.recognises(text, source):
        return preflib.read(text, source)
    if is_tsplib(text):
        return read_tsplib(text, source)
    if not source.columns and (instance := lolib_cplib.read(text, source)):
        return instance
    from noisebench.formats.tables.read import read_table

    return read_table(text, source)


def _require_options_used(source: Source, instance: Instance) -> None:
    """Refuses an option that means nothing for this file, since the user expects it to act."""
    account = source.account
    if source.columns and not account.columns:
        raise InputError(f"--columns does not apply, since this is no table but {account.format}")
    if source.sheet is not None and not account.part:
        raise InputError(f"--sheet does not apply, since this is no workbook but {account.format}")
    points = isinstance(instance, Tsp) and instance.geometry
    if source.missing and (points or not is_tour(instance.problem)):
        holds = "coordinates" if points else f"a {instance.problem} instance"
        raise InputError(f"--missing is for a tour's distances, but this file holds {holds}")


def name_of(path: StrPath) -> str:
    """The name of a file's instance: the file's name without its suffixes.

    A NAME line inside the file is not used, since it is too often copied from another file.

    >>> name_of("data/a280.tsp.gz"), name_of("sgb75.01")
    ('a280', 'sgb75.01')
    """
    name = storable(Path(path).name)
    name = name[:-3] if name.lower().endswith(".gz") else name
    return Path(name).stem if suffix_of(name)[1:].isalpha() else name


def standard_suffix(instance: Instance) -> str:
    """The suffix of the format that `write_instance` uses for this problem."""
    return _standard(instance)[0]


def write_instance(instance: Instance, path: StrPath) -> None:
    """Writes an instance in the standard format of its field, or as a .csv or .tsv table."""
    delimiter = {".csv": ",", ".tsv": "\t"}.get(suffix_of(path))
    with errors_in_file(path):
        if suffix_of(path) in (".npy", ".soc", ".soi", ".toc", ".toi"):
            usual = standard_suffix(instance)
            raise InputError(f"this format can only be read; write a {usual} or a .csv file")
        text = render_table(instance, delimiter) if delimiter else _standard(instance)[1](instance)
    write_file(path, text)


def _standard(instance: Instance) -> tuple[str, Callable[[Any], str]]:
    if instance.problem not in STANDARD:
        raise InputError(f"there is no file format for {instance.problem} instances")
    return STANDARD[instance.problem]
