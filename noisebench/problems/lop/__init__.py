"""The linear ordering problem (LOP)."""

from noisebench.problems.lop.instance import Lop

__all__ = ["Lop"]
