"""The sense of an objective: whether it is minimised or maximised."""

from typing import Literal

Sense = Literal["min", "max"]


def sign_of(sense: str) -> int:
    """The factor that turns a value into a cost, which is always minimised, and back.

    >>> sign_of("min"), sign_of("max")
    (1, -1)
    """
    return 1 if sense == "min" else -1
