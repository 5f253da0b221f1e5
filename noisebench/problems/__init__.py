"""What an instance is: data, checks, objective, starts and neighbourhoods."""

from noisebench.problems.atsp.instance import Atsp
from noisebench.problems.cpp.instance import Cpp
from noisebench.problems.instance import Instance, Solution, Value
from noisebench.problems.lop.instance import Lop
from noisebench.problems.tsp.instance import Tsp

__all__ = ["Atsp", "Cpp", "Instance", "Lop", "Solution", "Tsp", "Value"]
