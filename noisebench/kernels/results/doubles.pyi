"""The types of doubles.pyx, which has the documentation."""

from array import array

def doubles_in(text: bytes, whole: bool = False) -> array[float] | None: ...
