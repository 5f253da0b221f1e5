"""Kemeny aggregation: the linear ordering problem of an election."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from noisebench.problems.lop.instance import Lop
from noisebench.problems.solutions import Solution


class Ballots(Lop):
    """An election, as the matrix of how many voters put the row's candidate above the column's.

    An order's value counts its agreements with the ballots, pair by pair, and the rest of the
    matrix its disagreements. A ballot that ties a pair, or leaves one of it out, does neither.

    >>> import numpy as np
    >>> Ballots([[0, 2], [1, 0]], voters=3).details(np.array([0, 1]))["disagreements"]
    1
    """

    def __init__(
        self, matrix: ArrayLike, *, voters: int, names: Sequence[str] | None = None
    ) -> None:
        super().__init__(matrix, names=names)
        self.voters = voters

    def details(self, solution: Solution) -> dict[str, Any]:
        details = super().details(solution)
        return {**details, "disagreements": details["remoteness"], "voters": self.voters}
