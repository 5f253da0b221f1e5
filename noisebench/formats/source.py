"""What every reader is given, and the steps from numbers to an instance that they share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from noisebench.errors import InputError
from noisebench.formats.text import StrPath, warn
from noisebench.problems import Instance, Tsp
from noisebench.problems.limits import require_size
from noisebench.problems.matrix_instance import MatrixInstance
from noisebench.problems.registry import BUILT_IN
from noisebench.problems.tsp.geometry import Metric, Rounding

# The problems that a square matrix can state.
MATRIX_PROBLEMS = {name: problem.matrix for name, problem in BUILT_IN.items() if problem.matrix}

ONE_WAY = {"tsp": "; if the two directions differ, the problem is atsp"}


def matrix_problem(problem: str) -> type[MatrixInstance]:
    """The class of a problem's instances that takes a matrix. Raises InputError if it has none."""
    if problem not in MATRIX_PROBLEMS:
        raise InputError(f"a matrix cannot state a {problem} instance")
    return MATRIX_PROBLEMS[problem].instance_type


@dataclass(frozen=True)
class Source:
    """The file that is being read, with the problem and the rounding that the user gave, if any."""

    path: StrPath
    problem: str | None
    rounding: Rounding | None

    def warn(self, cause: str, line: int | None = None) -> None:
        """Warns about the file, or about one of its lines."""
        warn(cause, self.path, line)

    def require(self, problem: str, what: str) -> None:
        """Refuses the file if the user named another problem than the one that `what` can state."""
        if self.problem not in (None, problem):
            raise InputError(f"{what} state a {problem} instance, not {self.problem}")

    def problem_of(self, what: str, line: int | None = None) -> str:
        """The problem that the user named, for data that does not tell it.

        Raises:
            InputError: If none was named. The message calls the data `what`, and lists the choices.
        """
        if self.problem is None:
            choices = ", ".join(f"{key} ({kind.meaning})" for key, kind in MATRIX_PROBLEMS.items())
            raise InputError(
                f"{what} does not say which problem it states. Add --problem, "
                f"or `problem:` in a grid, with one of {choices}",
                line=line,
            )
        return self.problem

    def from_points(
        self,
        points: NDArray[Any],
        metric: Metric,
        usual: Rounding = "none",
        names: Sequence[str] | None = None,
    ) -> Tsp:
        """A TSP on these points, with the user's rounding or else the format's `usual` one."""
        self.require("tsp", "coordinates")
        require_size(len(points), points=True)
        tsp = Tsp.from_points(points, metric=metric, rounding=self.rounding or usual, names=names)
        if tsp.geometry and (cause := tsp.geometry.rounding_warning()):
            self.warn(cause)
        return tsp

    def from_matrix(
        self,
        problem: str,
        matrix: NDArray[Any],
        names: Sequence[str] | None = None,
        line_of: Callable[[int, int], int | None] | None = None,
    ) -> Instance:
        """An instance of a problem from its matrix, rounded if the user asked for that.

        Args:
            problem: The problem. If it needs a symmetric matrix, another is refused.
            matrix: The square matrix of weights.
            names: A name for each item.
            line_of: Gives the file's line for a row and a column, for messages.
        """
        kind = matrix_problem(problem)
        if kind.symmetric and not np.array_equal(matrix, matrix.T, equal_nan=True):
            i, j = np.argwhere(matrix != matrix.T)[0].tolist()
            raise InputError(
                f"{problem} needs a symmetric matrix, but row {i + 1}, column {j + 1} is "
                f"{matrix[i, j]} and row {j + 1}, column {i + 1} is {matrix[j, i]}"
                + ONE_WAY.get(problem, ""),
                line=line_of(j, i) if line_of else None,
            )
        if self.rounding in ("nearest", "ceil") and matrix.dtype.kind == "f":
            exact = matrix
            matrix = np.ceil(exact) if self.rounding == "ceil" else np.floor(exact + 0.5)
            np.fill_diagonal(matrix, 0)
            off_diagonal = ~np.eye(len(exact), dtype=bool)
            if np.abs(matrix - exact)[off_diagonal].sum() > 0.2 * np.abs(exact[off_diagonal]).sum():
                self.warn("rounding collapses the weights: it changes them by over 20% on average")
        return kind(matrix, names=names)


def from_triangle(
    values: NDArray[Any], n: int, side: Literal["upper", "lower"], diagonal: bool
) -> NDArray[Any]:
    """The symmetric matrix of size n, one of whose triangles is listed row by row.

    `side` says which triangle, and `diagonal` whether the values include the diagonal.

    >>> from_triangle(np.array([1, 2, 3]), 3, "lower", diagonal=False).tolist()
    [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
    """
    below = np.tri(n, k=0 if diagonal else -1, dtype=bool)
    listed = below if side == "lower" else below.T
    matrix = np.zeros((n, n), values.dtype)
    matrix[listed] = values
    matrix.T[listed] = values
    return matrix
