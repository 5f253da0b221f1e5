"""All that a user's method or problem imports. docs/extending.md is its manual."""

from msgspec import Meta

from noisebench.errors import InputError
from noisebench.formats.text import read_text
from noisebench.kernels.random import Random
from noisebench.methods.user.decorator import Params, method
from noisebench.methods.user.handles import Run, Search
from noisebench.problems.user.conformance import check_conformance as _examine
from noisebench.problems.user.instance import UserInstance as _UserInstance
from noisebench.problems.user.problem import Moves, Problem

__all__ = [
    "InputError",
    "Meta",
    "Moves",
    "Params",
    "Problem",
    "Random",
    "Run",
    "Search",
    "conform",
    "method",
    "read_text",
]


def conform(instance: Problem, *, moves: int = 2000, seed: int = 0) -> None:
    """Tests so many random moves against `value` and `check`. Raises AssertionError at a fault."""
    _examine(_UserInstance(instance), moves, seed)
