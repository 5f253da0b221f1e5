"""The family of searches for codes, which their parameters state in full."""

from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta

from noisebench.parameters import ParamFault
from noisebench.problems.code.instance import MAX_LENGTH, MAX_SYMBOLS, MAX_WORDS, code_instance
from noisebench.problems.families.family import Family, FamilyParams


class CodeParams(FamilyParams, frozen=True, kw_only=True):
    """The parameters of `code`."""

    q: Annotated[int, Meta(ge=2, le=MAX_SYMBOLS, description="the number of symbols")] = 2
    n: Annotated[int, Meta(ge=1, le=MAX_LENGTH, description="the length of a word")]
    m: Annotated[
        Annotated[int, Meta(ge=1, le=MAX_WORDS)] | None,
        Meta(description="the number of words; left out, the most"),
    ] = None
    d: Annotated[int, Meta(ge=1, le=MAX_LENGTH, description="the least distance")]

    def faults(self) -> Iterator[ParamFault]:
        if self.d > self.n:
            yield "d", f"words of length {self.n} cannot be at distance {self.d}"


FAMILIES = {
    "code": Family(
        "words over q symbols, any two of which differ in at least d places",
        lambda _, **values: code_instance(**values),
        CodeParams,
    )
}
