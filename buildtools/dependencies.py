"""Finds the project's files that a kernel is made from."""

import re
from collections.abc import Iterator
from pathlib import Path

_FROM_CIMPORT = re.compile(r"^\s*from\s+([\w.]+)\s+cimport\s+(\([^)]*\)|.*)", re.MULTILINE)
_CIMPORT = re.compile(r"^\s*cimport\s+(.*)", re.MULTILINE)
# Cython's `include` and `cdef extern from`, and C's `#include`, be it in a header or verbatim.
# NB_LOOPS names the header that each_simd.h includes.
_QUOTED = re.compile(
    r"""^\s*(?:#?\s*include|cdef\s+extern\s+from|#define NB_LOOPS)\s*["'](.+?)["']""", re.MULTILINE
)


def dependencies(source: Path, root: Path, headers: Path) -> set[Path]:
    """A .pyx file and every .pxd, .pxi and .h file that it reaches, directly or not.

    Cython tracks the first two kinds, but does not follow one header to another.

    Args:
        source: The .pyx file.
        root: The folder in which dotted names begin. Files of Cython and of the system lie
            elsewhere, and are left out.
        headers: The C compiler's include folder.
    """
    found: set[Path] = set()
    pending = [source, source.with_suffix(".pxd")]
    while pending:
        file = pending.pop()
        if file not in found and file.is_file():
            found.add(file)
            pending += _candidates(file, root, headers)
    return found


def _candidates(file: Path, root: Path, headers: Path) -> Iterator[Path]:
    """Every path that a statement of the file could mean. Most of them do not exist."""
    text = file.read_text(encoding="utf-8")
    for name in _QUOTED.findall(text):
        yield from (file.parent / name, headers / name)
    modules = [name for names in _CIMPORT.findall(text) for name in re.findall(r"[\w.]+", names)]
    for package, names in _FROM_CIMPORT.findall(text):
        # In `from a cimport b`, b is either declared in a.pxd or is the module a/b.pxd.
        stem = package if package.endswith(".") else f"{package}."
        modules += [package, *(stem + name for name in re.findall(r"\w+", names))]
    for module in modules:
        dots = len(module) - len(module.lstrip("."))
        path = (file.parents[dots - 1] if dots else root) / module[dots:].replace(".", "/")
        yield from (Path(f"{path}.pxd"), path / "__init__.pxd")
