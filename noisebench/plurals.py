"""Counts with their nouns, for messages and reports."""


def counted(count: int, noun: str) -> str:
    """A count and its noun, in the singular or the regular plural.

    >>> counted(1, "run"), counted(1200, "run")
    ('1 run', '1,200 runs')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
