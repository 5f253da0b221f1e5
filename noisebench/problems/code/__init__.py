"""Error-correcting codes."""

from noisebench.problems.code.instance import Code, LargestCode

__all__ = ["Code", "LargestCode"]
