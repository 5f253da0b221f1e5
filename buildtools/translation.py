"""Translates one kernel from Cython to C. It runs in a worker process."""

import gc
from pathlib import Path

from setuptools import Extension

from buildtools.glue import with_cheap_glue
from buildtools.variants import CHECKED, Variant


def translate(name: str, source: Path, folder: Path, variant: Variant) -> Extension:
    """Writes a module's C file, and returns it with the options of its `# distutils:` lines.

    Args:
        name: The module's dotted name.
        source: Its .pyx file.
        folder: An empty folder for the C file.
        variant: The kind of build.
    """
    # Cython makes millions of objects that live long. Frequent collections only revisit them.
    gc.set_threshold(1_000_000)
    from Cython.Build import cythonize

    [translated] = cythonize(
        [Extension(name, [str(source)])],
        build_dir=str(folder),
        compiler_directives=variant.directives,
        quiet=True,
    )
    if variant != CHECKED:  # that one is for the debugger
        file = Path(translated.sources[0])
        file.write_text(with_cheap_glue(file.read_text(encoding="utf-8")), encoding="utf-8")
    extension: Extension = translated
    return extension
