"""Spares the garbage collector the objects that will never be garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def lasting_objects() -> Iterator[None]:
    """A context in which to build very many objects that last, or that hold no cycles.

    The collector would scan them again and again as they pile up. It pauses instead, and afterwards
    ignores all that exist by then.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if was_enabled:
            gc.enable()
