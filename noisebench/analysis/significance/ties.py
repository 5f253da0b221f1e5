"""Which numbers count as equal, and the order of numbers given that."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

Amount = int | float | Fraction

# One real-valued solution, summed in two orders, differs by far less than this share.
ROUNDING = 1e-10


def same(a: Amount, b: Amount) -> bool:
    """Whether two numbers are equal: up to rounding if one is a float, and else exactly.

    >>> same(0.1 + 0.2, 0.3), same(2**60, 2**60 + 1), same(math.inf, 1e300)
    (True, False, False)
    """
    if isinstance(a, float) or isinstance(b, float):
        return math.isclose(a, b, rel_tol=ROUNDING)
    return a == b


def dense_ranks(numbers: Iterable[Amount]) -> list[int]:
    """For each number, how many different ones are smaller. Those that are the `same` tie.

    >>> dense_ranks([0.3, 7, 0.1 + 0.2, 5])
    [0, 2, 0, 1]
    """
    numbers = list(numbers)
    if numbers and all(type(number) is Fraction for number in numbers):
        # Whole numbers are hashed and compared many times as fast.
        ratios = [number.as_integer_ratio() for number in numbers]
        common = math.lcm(*(denominator for _, denominator in ratios))
        numbers = [numerator * (common // denominator) for numerator, denominator in ratios]
    distinct = sorted(set(numbers))
    ranks: Iterable[int] = range(len(distinct))
    if any(issubclass(kind, float) for kind in set(map(type, distinct))):
        ranks = accumulate((not same(a, b) for a, b in pairwise(distinct)), initial=0)
    rank = dict(zip(distinct, ranks, strict=True))
    return list(map(rank.__getitem__, numbers))


def doubled_mean_ranks(ties: Sequence[int]) -> list[int]:
    """Twice the mean rank of each group of ties, which is a whole number. Ranks count from 1.

    >>> doubled_mean_ranks([1, 2, 1])
    [2, 5, 8]
    """
    return [2 * end - size + 1 for size, end in zip(ties, accumulate(ties), strict=True)]
