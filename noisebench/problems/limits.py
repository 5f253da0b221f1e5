"""The limits on the size of an instance, which are checked before any allocation."""

from noisebench.errors import InputError

MAX_POINTS = 10_000_000
MAX_MATRIX = 20_000


def require_size(n: int, *, points: bool, line: int | None = None) -> None:
    """Refuses an instance of no items, or of more than the limit for its kind."""
    limit, kind = (MAX_POINTS, "points") if points else (MAX_MATRIX, "rows of a matrix")
    if n < 1:
        raise InputError(f"an instance needs at least one item, not {n}", line=line)
    if n > limit:
        raise InputError(f"a size of {n:,} is over the limit of {limit:,} {kind}", line=line)
