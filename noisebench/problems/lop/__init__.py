"""The linear ordering problem (LOP)."""

from noisebench.problems.descriptor import MatrixReading, ProblemDescriptor
from noisebench.problems.families.family import TOY_DRAWS
from noisebench.problems.lop.families import FAMILIES, votes
from noisebench.problems.lop.instance import Lop

__all__ = ["DESCRIPTOR", "Lop"]

DESCRIPTOR = ProblemDescriptor(
    name="lop",
    shape="order",
    matrix=MatrixReading(Lop, "weights for a linear order"),
    families=FAMILIES,
    toy=lambda: votes(TOY_DRAWS, n=10, voters=9, bias=0),
)
