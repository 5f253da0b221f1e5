"""The clique partitioning problem (CPP)."""

from noisebench.problems.cpp.instance import Cpp

__all__ = ["Cpp"]
