"""Editing a file rebuilds the kernels that are made from it, and no others."""

from pathlib import Path

import pytest
from Cython.Build.Dependencies import DependencyTree
from Cython.Compiler.Main import CompilationOptions, Context, default_options

from buildtools.dependencies import dependencies

ROOT = Path(__file__).parents[2]
KERNELS = ROOT / "noisebench" / "kernels"


@pytest.mark.parametrize(
    ("statement", "reached"),
    [
        ("from libc.math cimport exp", []),
        ("from pkg.base import thing", []),
        ("# from pkg.base cimport thing", []),
        ("from pkg.base cimport (\n    thing,\n)", ["base.pxd", "inner.h"]),
        ("from pkg cimport (\n    base as other,\n)", ["base.pxd", "inner.h"]),
        ("from ..base cimport thing", ["base.pxd", "inner.h"]),
        ("cimport cython, pkg.base as base", ["base.pxd", "inner.h"]),
        ('include "part.pxi"', ["sub/part.pxi", "base.pxd", "inner.h"]),
        ('cdef extern from "sub/outer.h" nogil:\n    pass', ["sub/outer.h", "inner.h"]),
        ('cdef extern from *:\n    """\n    #include "inner.h"\n    """', ["inner.h"]),
    ],
)
def test_each_kind_of_statement_is_followed_to_its_end(tmp_path, statement, reached):
    package = tmp_path / "pkg"
    (package / "sub").mkdir(parents=True)
    for name, text in {
        "sub/kernel.pyx": statement,
        "sub/kernel.pxd": "",
        "sub/part.pxi": "from pkg.base cimport thing",
        "sub/outer.h": '#include <stdint.h>\n#  include "inner.h"',
        "base.pyx": 'include "sub/part.pxi"',
        "base.pxd": 'from pkg.sub.kernel cimport cycle\ncdef extern from "inner.h":\n    pass',
        "inner.h": "",
    }.items():
        (package / name).write_text(text)
    found = dependencies(package / "sub/kernel.pyx", tmp_path, package)
    assert found == {package / name for name in ["sub/kernel.pyx", "sub/kernel.pxd", *reached]}


def test_cython_finds_the_same_files_for_every_kernel():
    tree = DependencyTree(Context([str(ROOT)], {}, options=CompilationOptions(default_options)))
    sources = sorted(KERNELS.rglob("*.pyx"))
    assert sources
    for source in sources:
        theirs = {Path(file).resolve() for file in tree.all_dependencies(str(source))}
        ours = dependencies(source, ROOT, KERNELS)
        assert {file for file in theirs if KERNELS in file.parents} <= ours
        assert {file for file in ours if file.suffix != ".h"} <= theirs


def test_every_part_of_the_kernels_is_reached_and_no_header_by_all():
    reached = [dependencies(source, ROOT, KERNELS) for source in KERNELS.rglob("*.pyx")]
    parts = {file for file in KERNELS.rglob("*") if file.suffix in (".pyx", ".pxd", ".pxi", ".h")}
    assert set().union(*reached) == parts
    assert set.intersection(*reached) == set()
