"""The optimisation problems, one folder each, and what they share.

`instance.Instance` is what every problem must offer to a method, and `protocols` has what it may
offer. `registry` lists the built-in problems.
"""

from noisebench.problems.atsp import Atsp
from noisebench.problems.cpp import Cpp
from noisebench.problems.instance import Instance
from noisebench.problems.lop import Lop
from noisebench.problems.solutions import Solution, Value
from noisebench.problems.tsp import Tsp

__all__ = ["Atsp", "Cpp", "Instance", "Lop", "Solution", "Tsp", "Value"]
