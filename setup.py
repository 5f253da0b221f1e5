"""Builds the Cython kernels. NOISEBENCH_CHECKED=1 restores bounds checks and drops optimisation."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("NOISEBENCH_CHECKED") == "1"
JOBS = min(4, os.cpu_count() or 1)
KERNELS = Path("noisebench/kernels")

# No fused multiply-add: a seed must give the same run on every instruction set.
FLAGS = ["-O1", "-g"] if CHECKED else ["-O3", "-g0"]
FLAGS += ["-ffp-contract=off", "-fno-math-errno", "-fno-wrapv"]

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=[str(KERNELS)],
        depends=[str(header) for header in sorted(KERNELS.rglob("*.h"))],
        extra_compile_args=FLAGS,
    )
    for source in sorted(KERNELS.rglob("*.pyx"))
]
# Cython's support code is most of a small module. Sharing it shortens the build.
SHARED = "noisebench.kernels._support"
extensions.append(Extension(SHARED, ["build/cython/_support.c"], extra_compile_args=["-g0"]))

setup(
    ext_modules=cythonize(
        extensions,
        shared_utility_qualified_name=SHARED,
        nthreads=JOBS if sys.platform == "linux" else 0,  # elsewhere it would run this file again
        build_dir="build/checked" if CHECKED else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": JOBS}},
)
