"""The symmetric travelling salesman problem (TSP)."""

from noisebench.problems.tsp.instance import Tsp

__all__ = ["Tsp"]
