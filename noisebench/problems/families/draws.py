"""Random numbers that are the same on every machine and with every version of NumPy.

The bits come from SHAKE-256. Only operations that IEEE 754 rounds exactly follow, so `log`, `sin`
and `cos` are series here: the platform's differ in the last bit. Any change to this file changes
published instances.
"""

import hashlib
import math

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

Reals = NDArray[np.float64]


class Draws(Struct, frozen=True):
    """The random numbers of one generated instance, fixed by its family and its seed.

    Each purpose has a stream of its own, so that no draw shifts another.
    """

    family: str
    seed: int

    def _bits(self, purpose: str, count: int) -> NDArray[np.uint64]:
        stream = hashlib.shake_256(f"{self.family} {self.seed} {purpose}".encode())
        return np.frombuffer(stream.digest(8 * count), "<u8")

    def uniform(self, purpose: str, *shape: int) -> Reals:
        """Numbers in [0, 1)."""
        bits = self._bits(purpose, math.prod(shape)) >> np.uint64(11)
        return bits.astype(np.float64).reshape(shape) * 2.0**-53

    def integers(self, purpose: str, low: int, high: int, count: int) -> NDArray[np.int64]:
        """Whole numbers from low to high, both included. The bias is below (high - low) / 2⁶⁴."""
        return (self._bits(purpose, count) % np.uint64(high - low + 1)).astype(np.int64) + low

    def shuffle(self, purpose: str, count: int) -> NDArray[np.intp]:
        """A permutation."""
        return np.argsort(self._bits(purpose, count), kind="stable")

    def directions(self, purpose: str, count: int) -> Reals:
        """Unit vectors in the plane."""
        return on_circle(self.uniform(purpose, count))

    def normal(self, purpose: str, count: int) -> Reals:
        """Standard normal numbers, by the Box-Muller transform."""
        size, turn = self.uniform(purpose, count, 2).T
        return np.sqrt(-2 * _log(1 - size)) * on_circle(turn)[:, 0]


def on_circle(turns: Reals) -> Reals:
    """The points of the unit circle at these fractions of a turn."""
    angle = (turns - np.rint(turns)) * math.tau
    cosine, sine = np.ones_like(angle), np.ones_like(angle)
    for k in range(32, 0, -2):
        cosine = 1 - cosine * angle * angle / (k * (k - 1))
        sine = 1 - sine * angle * angle / (k * (k + 1))
    return np.column_stack((cosine, sine * angle))


def _log(x: Reals) -> Reals:
    """The logarithm on (0, 1], never above zero."""
    mantissa, exponent = np.frexp(x)
    ratio = (mantissa - 1) / (mantissa + 1)
    series = np.zeros_like(x)
    for k in range(39, 0, -2):
        series = 1 / k + series * ratio * ratio
    logarithm: Reals = np.minimum(2 * ratio * series + exponent * 0.6931471805599453, 0)
    return logarithm
