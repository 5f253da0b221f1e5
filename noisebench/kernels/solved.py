"""How a neighbourhood ends a run early, whatever method is driving it."""

from typing import Any


class Solved(BaseException):
    """Raised when a neighbourhood reaches a solution that none can beat, such as a valid code.

    It is no `Exception`, so that a method's `except Exception` lets it through.

    Args:
        solution: The optimal solution.
    """

    def __init__(self, solution: Any) -> None:
        super().__init__(solution)
        self.solution = solution
