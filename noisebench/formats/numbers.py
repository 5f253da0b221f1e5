"""Numbers as files spell them, and the line on which each one stands."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from noisebench.errors import InputError
from noisebench.formats.text import excerpt

NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
NOT_FINITE = re.compile(r"[-+]?(?:nan|inf|infinity|∞)|#?n/?a|null|none", re.IGNORECASE)

FOREIGN = re.compile(r"[^-+0-9.eE\s]")
# 1,234 is a thousand to some and little more than one to others.
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?")
# Maps digits to 0, white space to a space, and all else but the minus sign to a question mark.
_SHAPES = bytes(
    ord("0" if c in "0123456789" else " " if c in " \t\n" else "-" if c == "-" else "?")
    for c in map(chr, range(256))
)


def as_array(words: list[str]) -> NDArray[Any]:
    """Words as an array: of exact integers if all are integers, else of doubles.

    Raises:
        ValueError: If a word is not a finite number.
    """
    try:
        return np.fromiter(map(int, words), np.int64, len(words))
    except (OverflowError, ValueError):
        values = np.fromiter(map(float, words), np.float64, len(words))
    if not np.isfinite(values).all():
        raise ValueError
    return values


def not_a_number(word: str, line: int | None) -> InputError:
    """The error for a word that stands where a number should."""
    if not word:
        return InputError("a number is missing", line=line)
    if _GROUPED.fullmatch(word):
        either = f"{word.replace(',', '')} or {word.replace(',', '.')}"
        return InputError(f"{word} can mean {either}; write it in one of these ways", line=line)
    if NOT_FINITE.fullmatch(word) or NUMBER.fullmatch(word):
        return InputError(f"{excerpt(word)} is not a finite number", line=line)
    return InputError(f"expected a number, not {excerpt(word)}", line=line)


def is_number(word: str) -> bool:
    """Whether a word is a finite number in the plain spelling."""
    return bool(NUMBER.fullmatch(word)) and abs(float(word)) < float("inf")


@dataclass
class NumberBlock:
    """Consecutive lines of a file that hold numbers, separated by white space."""

    text: str
    first_line: int

    @cached_property
    def values(self) -> NDArray[Any]:
        """All the numbers in order, however they are spread over lines."""
        text = self.text.replace("−", "-")
        if "," in text and "." not in text:
            commas = [word for word in text.split() if "," in word]
            if all(map(_DECIMAL_COMMA.fullmatch, commas)) and not all(
                map(_GROUPED.fullmatch, commas)
            ):
                text = text.replace(",", ".")
        try:
            if (short := _short_integers(text)) is not None:
                return short
            if FOREIGN.search(text):
                raise ValueError
            return np.concatenate([as_array(piece.split()) for piece in _pieces(text)])
        except ValueError:
            for line, content in enumerate(text.split("\n"), self.first_line):
                for word in content.split():
                    if not is_number(word):
                        raise not_a_number(word, line) from None
            raise

    @cached_property
    def _widths(self) -> NDArray[np.int64]:
        return np.array([len(line.split()) for line in self.text.split("\n")], np.int64)

    @property
    def widths(self) -> NDArray[np.int64]:
        """How many numbers stand on each line that is not blank."""
        return self._widths[self._widths > 0]

    @property
    def lines(self) -> NDArray[np.int64]:
        """The numbers of the lines that are not blank."""
        return np.flatnonzero(self._widths) + self.first_line

    def line_of(self, index: int) -> int:
        """The line of the number at an index or, past the end, that of the last number."""
        ends = np.cumsum(self._widths)
        return self.first_line + int(np.searchsorted(ends, min(index + 1, ends[-1])))

    def exactly(self, count: int, what: str) -> NDArray[Any]:
        """The numbers, provided that there are `count`. The error says that `what` needs them."""
        found = len(self.values)
        if found != count:
            fault = "the data ends early" if found < count else "there are too many numbers"
            cause = f"{fault}: {what} needs {count:,} numbers, but there are {found:,}"
            raise InputError(cause, line=self.line_of(count))
        return self.values


def _short_integers(text: str) -> NDArray[np.int64] | None:
    """The numbers by a fast path, or None unless all are integers of at most 18 digits.

    NumPy's fast parser checks nothing, so the text is checked first.
    """
    shapes = text.encode().translate(_SHAPES)
    if b"?" in shapes or b"0" * 19 in shapes or b"0" not in shapes:
        return None
    if shapes.count(b"-") != shapes.count(b" -0") + shapes.startswith(b"-0"):
        return None
    return np.fromstring(text, np.int64, sep=" ")


def _pieces(text: str, size: int = 2**20) -> list[str]:
    """The text cut at line ends, so that a large matrix is never all words at once."""
    cuts = [0]
    while (cut := text.find("\n", cuts[-1] + size)) >= 0:
        cuts.append(cut)
    return [text[a:b] for a, b in zip(cuts, [*cuts[1:], len(text)], strict=True)]


def format_row(values: NDArray[Any], separator: str = " ") -> str:
    """A row of numbers, in the fewest digits that read back exactly."""
    return separator.join(map(repr, values.tolist()))
