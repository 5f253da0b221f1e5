"""The asymmetric travelling salesman problem (ATSP)."""

from noisebench.problems.atsp.instance import Atsp

__all__ = ["Atsp"]
