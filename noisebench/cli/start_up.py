"""Keeps a command's imports cheap, since they are most of the time of a short command."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from noisebench.lasting import lasting_objects

# OpenBLAS starts a thread for each core when it is loaded, and by default each of them spins for
# 2^28 cycles before it sleeps. This is the exponent.
_BLAS_SPIN, _SHORTEST_SPIN = "OPENBLAS_THREAD_TIMEOUT", "4"


@contextmanager
def heavy_imports() -> Iterator[None]:
    """A context in which to import NumPy, SciPy and what builds on them.

    Modules live as long as the process, so the garbage collector neither runs meanwhile nor visits
    them later, as it otherwise does once more at the exit. Afterwards the environment is as it was,
    for the programs that the command starts.
    """
    is_users_choice = _BLAS_SPIN in os.environ
    os.environ.setdefault(_BLAS_SPIN, _SHORTEST_SPIN)
    try:
        with lasting_objects():
            yield
    finally:
        if not is_users_choice:
            del os.environ[_BLAS_SPIN]
