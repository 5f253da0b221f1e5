"""Error-correcting codes: m words of n symbols out of q, any two differing in at least d places.

A solution lists the symbols of the words, one word after another.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.errors import InputError
from noisebench.problems.instance import Instance
from noisebench.problems.noised_data import NOISE_KINDS, NoisedCopy, NoisedDescent, NoiseKind
from noisebench.problems.solutions import Solution, Value, whole_numbers

if TYPE_CHECKING:
    from noisebench.kernels.clock import Clock
    from noisebench.kernels.neighbourhood import Neighbourhood
    from noisebench.kernels.random import Random

MAX_SYMBOLS, MAX_LENGTH, MAX_WORDS = 64, 128, 4096
_NEW_WORDS = 32  # drawn, to add the one that fits best


class CodeProblem(Instance):
    """The base of the two questions about codes: one of a given size, and the largest.

    Args:
        q: The number of symbols.
        n: The length of a word.
        m: The number of words, or None if the largest number is sought.
        d: The least Hamming distance between two words.
    """

    problem = "code"

    def __init__(self, q: int, n: int, m: int | None, d: int) -> None:
        limits = {"q": (q, 2, MAX_SYMBOLS), "n": (n, 1, MAX_LENGTH), "d": (d, 1, n)}
        limits |= {} if m is None else {"m": (m, 1, MAX_WORDS)}
        for key, (given, low, high) in limits.items():
            if type(given) is not int or not low <= given <= high:
                raise InputError(
                    f"{key} must be a whole number from {low} to {high}, not {given!r}"
                )
        size = "" if m is None else f"-m{m}"
        super().__init__(n, name=f"code-q{q}-n{n}{size}-d{d}")
        self.q, self.m, self.d = q, m, d

    def content(self) -> Iterable[str | NDArray[Any]]:
        return (f"{self.q} {self.m} {self.d}",)

    def words(self, solution: ArrayLike) -> NDArray[np.int32]:
        """The solution as a matrix with a row for each word. Their distances are not checked."""
        entries = np.ravel(solution)
        count = self.m or max(1, round(len(entries) / self.n))
        if len(entries) != count * self.n or count > MAX_WORDS:
            needed = f"{self.m or f'up to {MAX_WORDS}'} words of {self.n}"
            raise InputError(f"the solution has {len(entries)} symbols, but must be {needed}")
        entries = whole_numbers(entries, len(entries))
        if len(stray := entries[(entries < 0) | (entries >= self.q)]):
            raise InputError(f"there is no symbol {stray[0]}: they run from 0 to {self.q - 1}")
        return entries.astype(np.int32).reshape(count, self.n)

    def spelled(self, solution: ArrayLike) -> list[str]:
        """The words as text."""
        between = "" if self.q <= 10 else " "
        return [between.join(map(str, word)) for word in self.words(solution).tolist()]

    def memory(self) -> int:
        m = self.m or MAX_WORDS
        return 6 * m * m + 8 * m * self.n * self.q

    def neighbourhoods(self) -> tuple[str, ...]:
        return ("substitution",)

    def neighbourhood(self, name: str, clock: Clock, random: Random) -> Neighbourhood:
        from noisebench.kernels.code.substitution import Substitution

        return Substitution(self.q, self.n, self.m or 1, self.d, clock, random)

    def prepare(self) -> None:
        from noisebench.kernels.code import substitution  # noqa: F401  (loading it is no part of a run)

    def noise_kinds(self, neighbourhood: str) -> tuple[NoiseKind, ...]:
        return NOISE_KINDS

    def noised_descent(
        self, kind: NoiseKind, neighbourhood: str, search: Neighbourhood
    ) -> NoisedDescent:
        return _NoisedPairs(self, kind, search)


class Code(CodeProblem):
    """The search for a code of m words. The value counts the pairs that are too close: 0 is a code.

    >>> Code(2, 3, 3, 2).value([0, 0, 0, 0, 1, 1, 1, 1, 1])
    1
    """

    sense = "min"
    m: int

    def check(self, solution: ArrayLike) -> Solution:
        return self.words(solution).ravel()

    def value(self, solution: ArrayLike) -> Value:
        return int(np.count_nonzero(_pairwise_distances(self.words(solution)) < self.d)) // 2

    def details(self, solution: Solution) -> dict[str, Any]:
        """Whether a code was `found`, the least `distance`, and the size of a `subcode`.

        That subcode is what is left when the words with the most conflicts are dropped one by one.
        """
        distances = _pairwise_distances(self.words(solution))
        close = distances < self.d
        clashes, kept = close.sum(axis=1), self.m
        while clashes[worst := clashes.argmax()] > 0:
            clashes -= close[worst]
            clashes[worst], kept = 0, kept - 1
        least = int(distances.min()) if self.m > 1 else None
        return {"found": kept == self.m, "distance": least, "subcode": kept}

    def neighbourhood_size(self, name: str) -> int:
        return self.m * self.n * (self.q - 1)


class LargestCode(CodeProblem):
    """The search for a code of as many words as can be, a `SizeSearch`. The value counts them."""

    sense = "max"

    def __init__(self, q: int, n: int, d: int) -> None:
        super().__init__(q, n, None, d)
        ball = sum(math.comb(n, k) * (q - 1) ** k for k in range((d + 1) // 2))
        # No code is larger than the sphere-packing bound, or than Singleton's.
        self._bound: int = min(q**n // ball, q ** (n - d + 1), MAX_WORDS)

    def check(self, solution: ArrayLike) -> Solution:
        words = self.words(solution)
        distances = _pairwise_distances(words)
        if distances.min() < self.d:
            one, other = divmod(int(distances.argmin()), len(words))
            apart = f"are at distance {distances.min()}, below {self.d}"
            raise InputError(f"words {one} and {other} (counting from 0) {apart}")
        return words.ravel()

    def value(self, solution: ArrayLike) -> Value:
        return len(self.check(solution)) // self.n

    def neighbourhood_size(self, name: str) -> int:
        return self._bound * self.n * (self.q - 1)

    def smallest_solution(self, random: Random) -> Solution:
        return np.zeros(self.n, np.int32)

    def next_size(self, reached: Solution, random: Random) -> tuple[Instance, Solution] | None:
        words = reached.reshape(-1, self.n)
        if len(words) >= self._bound:
            return None
        drawn = (random.uniforms(_NEW_WORDS * self.n) * self.q).astype(np.int32).reshape(-1, self.n)
        new = drawn[(_distances(drawn, words) < self.d).sum(axis=1).argmin()]
        return Code(self.q, self.n, len(words) + 1, self.d), np.concatenate((reached, new))


def code_instance(q: int, n: int, m: int | None, d: int) -> CodeProblem:
    """The search for a code of m words, or for the largest code if m is None."""
    return LargestCode(q, n, d) if m is None else Code(q, n, m, d)


class _NoisedPairs(NoisedCopy):
    """A descent in which the pairs of words that are too close have noised weights."""

    max_rate = 1.0  # beyond it, a weight could be negative

    def __init__(self, code: CodeProblem, kind: NoiseKind, search: Neighbourhood) -> None:
        from noisebench.kernels.code.substitution import NoisedSubstitution

        shape = code.q, code.n, code.m or 1, code.d
        self._noised = NoisedSubstitution(*shape, kind, search.clock, search.random)
        super().__init__(search, self._noised)

    def redraw(self, rate: float) -> bool:
        self._noised.redraw(rate)
        return True


def _distances(some: NDArray[np.int32], others: NDArray[np.int32]) -> NDArray[np.uint8]:
    """The Hamming distance from each of some words to each of the others."""
    distances = np.zeros((len(some), len(others)), np.uint8)
    ours, theirs = (np.ascontiguousarray(words.T, np.uint8) for words in (some, others))
    step = 1 + 2**17 // len(others)  # rows at a time, which then stay in the cache
    for first in range(0, len(some), step):
        rows = distances[first : first + step]
        for one, other in zip(ours[:, first : first + step], theirs, strict=True):
            rows += (one[:, None] != other).view(np.uint8)
    return distances


def _pairwise_distances(words: NDArray[np.int32]) -> NDArray[np.uint8]:
    """The Hamming distances within a code, with 255 from a word to itself."""
    distances = _distances(words, words)
    np.fill_diagonal(distances, 255)
    return distances
