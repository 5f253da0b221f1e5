"""The search for error-correcting codes."""

from noisebench.problems.code.families import FAMILIES
from noisebench.problems.code.instance import Code, LargestCode
from noisebench.problems.descriptor import ProblemDescriptor

__all__ = ["DESCRIPTOR", "Code", "LargestCode"]

DESCRIPTOR = ProblemDescriptor(
    name="code",
    shape=None,
    matrix=None,
    families=FAMILIES,
    toy=lambda: Code(q=2, n=4, m=3, d=3),  # no such code exists, so no method ends early
)
