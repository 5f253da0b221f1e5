"""What the rest of the package needs to know about a built-in problem."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from msgspec import Struct

from noisebench.problems.families.family import Family
from noisebench.problems.instance import Instance
from noisebench.problems.matrix_instance import MatrixInstance
from noisebench.problems.protocols.reduction import Reduction
from noisebench.problems.solutions import SolutionShape


class MatrixReading(NamedTuple):
    """How a plain square matrix states an instance of a problem."""

    instance_type: type[MatrixInstance]  # which also says whether the matrix is symmetric
    meaning: str  # of the entries, for a user who must choose between problems


class ProblemDescriptor(Struct, frozen=True):
    """A built-in problem. The problem's folder exports one as `DESCRIPTOR`.

    Attributes:
        name: What grids and `--problem` call it.
        shape: What its solutions are, which decides how files hold them. None for a plain list.
        matrix: How a matrix states an instance. None if it cannot.
        families: Its generators of instances, by name.
        toy: Makes a tiny instance with every named start, on which methods warm up.
        reduction: Makes an instance's reduction, or gives None if methods search it as it is.
    """

    name: str
    shape: SolutionShape | None
    matrix: MatrixReading | None
    families: Mapping[str, Family]
    toy: Callable[[], Instance]
    reduction: Callable[[Instance], Reduction | None] | None = None
