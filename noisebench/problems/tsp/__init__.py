"""The symmetric travelling salesman problem (TSP)."""

from noisebench.problems.descriptor import MatrixReading, ProblemDescriptor
from noisebench.problems.families.family import TOY_DRAWS
from noisebench.problems.tsp.families import FAMILIES, uniform
from noisebench.problems.tsp.instance import Tsp
from noisebench.problems.tsp.reduction import reduction

__all__ = ["DESCRIPTOR", "Tsp"]

DESCRIPTOR = ProblemDescriptor(
    name="tsp",
    shape="tour",
    matrix=MatrixReading(Tsp, "distances for a tour"),
    families=FAMILIES,
    toy=lambda: uniform(TOY_DRAWS, n=10, size=1000, rounding="nearest"),
    reduction=reduction,
)
