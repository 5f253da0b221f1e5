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
    """Tests that a problem's moves agree with its objective, by making random ones.

    Each delta is compared with the change in `value`, and each new solution is put to `check`.

    Args:
        instance: An object of your `Problem` class. A small one gives the clearest message.
        moves: How many moves to draw.
        seed: Chooses the solutions and the moves.

    Raises:
        AssertionError: At the first fault. Its message gives the move and the solution.
    """
    _examine(_UserInstance(instance), moves, seed)
