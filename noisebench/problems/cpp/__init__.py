"""The clique partitioning problem (CPP)."""

from noisebench.problems.cpp.families import FAMILIES, random_weights
from noisebench.problems.cpp.instance import Cpp
from noisebench.problems.descriptor import MatrixReading, ProblemDescriptor
from noisebench.problems.families.family import TOY_DRAWS

__all__ = ["DESCRIPTOR", "Cpp"]

DESCRIPTOR = ProblemDescriptor(
    name="cpp",
    shape="partition",
    matrix=MatrixReading(Cpp, "similarities for a partition"),
    families=FAMILIES,
    toy=lambda: random_weights(TOY_DRAWS, n=10, low=-100, high=100),
)
