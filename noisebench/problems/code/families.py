"""Searches for codes, which their parameters state in full."""

from collections.abc import Iterator, Mapping
from typing import Any

from noisebench.problems.code.instance import MAX_LENGTH, MAX_SYMBOLS, MAX_WORDS, code_instance
from noisebench.problems.families.family import Family, Parameter, ParamFault


def _possible(values: Mapping[str, Any]) -> Iterator[ParamFault]:
    if values["d"] > values["n"]:
        yield "d", f"words of length {values['n']} cannot be at distance {values['d']}"


FAMILIES = {
    "code": Family(
        "code",
        "words over q symbols, any two of which differ in at least d places",
        lambda _, **values: code_instance(**values),
        {
            "q": Parameter("the number of symbols", int, 2, 2, MAX_SYMBOLS),
            "n": Parameter("the length of a word", int, low=1, high=MAX_LENGTH, required=True),
            "m": Parameter("the number of words; left out, the most", int, low=1, high=MAX_WORDS),
            "d": Parameter("the least distance", int, low=1, high=MAX_LENGTH, required=True),
        },
        _possible,
    )
}
