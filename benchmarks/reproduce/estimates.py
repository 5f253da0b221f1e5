"""Means with their uncertainty."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, variance

from scipy import special

ALPHA = 0.05


@dataclass(frozen=True)
class Estimate:
    """A weighted sum of the means of independent samples, with its uncertainty."""

    value: float
    parts: tuple[tuple[float, int], ...] = ()  # each mean's variance and degrees of freedom

    @classmethod
    def of(cls, sample: Sequence[float]) -> "Estimate":
        """The mean of a sample. That of a single value has an infinite error."""
        if len(sample) < 2:
            return cls(fmean(sample), ((math.inf, 1),))
        return cls(fmean(sample), ((variance(sample) / len(sample), len(sample) - 1),))

    def __mul__(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, tuple((v * factor**2, df) for v, df in self.parts))

    def __add__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.value + other.value, self.parts + other.parts)

    def __sub__(self, other: "Estimate") -> "Estimate":
        return self + other * -1

    @property
    def standard_error(self) -> float:
        """The standard deviation that the estimate has from seed to seed."""
        return math.sqrt(sum(v for v, _ in self.parts))

    def half_width(self, alpha: float = ALPHA) -> float:
        """Half the width of the confidence interval at the level 1 - `alpha` (Welch, 1947)."""
        total = sum(v for v, _ in self.parts)
        if total in (0, math.inf):
            return total
        freedom = 1 / sum((v / total) ** 2 / df for v, df in self.parts)
        return float(special.stdtrit(freedom, 1 - alpha / 2)) * math.sqrt(total)

    def __format__(self, sign: str) -> str:
        """The value ± its half-width, in the decimals that it justifies. `sign` is + or empty."""
        width = self.half_width()
        if not 1e-9 * abs(self.value) < width < math.inf:
            return f"{self.value:{sign}.5g}"
        decimals = max(0, -math.floor(math.log10(width / 2.5)))
        return f"{self.value:{sign}.{decimals}f} ± {width:.{decimals}f}"


def average(estimates: Iterable[Estimate]) -> Estimate:
    """The mean of independent estimates."""
    terms = list(estimates)
    return sum(terms, Estimate(0)) * (1 / len(terms))
