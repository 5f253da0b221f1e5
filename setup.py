"""Lists the Cython kernels for setuptools. buildtools/ builds them; see docs/development.md."""

import sys
from pathlib import Path

from setuptools import setup

# Build front ends such as pip run this file without putting its folder on the path.
sys.path.insert(0, str(Path(__file__).resolve().parent))

from buildtools.command import BuildKernels, kernel_extensions

if __name__ == "__main__":
    setup(ext_modules=kernel_extensions(), cmdclass={"build_ext": BuildKernels})
