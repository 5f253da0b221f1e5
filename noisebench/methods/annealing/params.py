"""The parameters of annealing, whether its costs are exact or noisy."""

import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Literal, Self

from msgspec import Meta
from msgspec.structs import replace

from noisebench.methods.base.noising_scheme import Positive, ScaleField
from noisebench.methods.base.params import SearchParams
from noisebench.parameters import ParamFault
from noisebench.problems import Instance

Chance = Annotated[float, Meta(gt=0, lt=1)]
Count = Annotated[int, Meta(ge=1)]
TourMove = Literal[
    "2-opt",
    "1-random-opt",
    "1-previous-opt",
    "1-next-opt",
    "2-1-opt",
    "2-2-opt",
    "3-1-opt",
    "3-2-opt",
    "best-of-7",
]

_COOLINGS_OF = {
    "alpha": ("geometric", "linear"),
    "plateau": ("geometric", "linear", "logarithmic", "meer"),
    "b": ("logarithmic",),
    "d": ("logarithmic",),
    "c": ("meer",),
    "m": ("meer",),
    **dict.fromkeys(("t_start", "p_start"), ("geometric", "linear", "logarithmic", "adaptive")),
}
_PER_ITEM = re.compile(r"(\d{1,9}(?:\.\d+)?)? ?n")


class AnnealingParams(SearchParams, frozen=True, kw_only=True):
    """The cooling schedule, the move and the stopping rule of an annealing method."""

    t_start: Annotated[
        Positive | None, Meta(description="first temperature; calibrated if left out")
    ] = None
    t_end: Annotated[Positive | None, Meta(description="last temperature")] = None
    scale: ScaleField = "absolute"
    p_start: Annotated[
        Chance | None,
        Meta(description="sets t_start: the chance of accepting a move of the mean size there"),
    ] = None
    p_end: Annotated[Chance | None, Meta(description="sets t_end in the same way")] = None
    halve: Annotated[
        bool, Meta(description="halve t_start while more than p_start of uphill moves would pass")
    ] = False
    cooling: Annotated[
        Literal["geometric", "linear", "logarithmic", "meer", "adaptive"],
        Meta(description="how the temperature falls"),
    ] = "geometric"
    alpha: Annotated[
        Positive | None,
        Meta(
            description="each decrease, as a share (geometric) or an amount (linear); "
            "if left out, the cooling fills the budget"
        ),
    ] = None
    random_alpha: Annotated[
        bool, Meta(description="draw each linear decrease uniformly from 0 to twice alpha")
    ] = False
    plateau: Annotated[
        Count | None,
        Meta(description="steps at each temperature; by default 1, or a 36th of a geometric run"),
    ] = None
    b: Annotated[
        Annotated[float, Meta(gt=0, le=1e6)] | None,
        Meta(description="logarithmic cooling divides by b + ln(k + 1) instead of ln(k + 1)"),
    ] = None
    d: Annotated[
        Annotated[float, Meta(gt=1)] | None,
        Meta(description="logarithmic cooling divides by ln(k d) instead of ln(k + 1)"),
    ] = None
    c: Annotated[
        Positive | None, Meta(description="meer cooling's ratio is 1 - 1 / (c m²); by default 1")
    ] = None
    m: Annotated[
        Annotated[float, Meta(gt=0, le=1e50)] | str | None,
        Meta(description="meer cooling starts at m³; by default 100; may be written like 20n"),
    ] = None
    move: Annotated[TourMove | None, Meta(description="the move on tours; by default 2-opt")] = None
    repetitions: Annotated[
        int,
        Meta(ge=1, le=10_000, description="how many coolings share the budget"),
    ] = 1
    repeat_from: Annotated[
        Literal["final", "random"],
        Meta(description="where a further cooling starts: at the last one's end, or at random"),
    ] = "final"
    patience: Annotated[
        Count | None, Meta(description="a cooling ends after so many steps without improvement")
    ] = None
    min_gain: Annotated[
        Annotated[float, Meta(ge=0)] | None,
        Meta(description="gains up to this share of the cost count as no improvement"),
    ] = None

    def faults(self) -> Iterator[ParamFault]:
        yield from self.misplaced("cooling", self.cooling, _COOLINGS_OF)
        for end in ("start", "end"):
            if getattr(self, f"t_{end}") and getattr(self, f"p_{end}"):
                yield f"p_{end}", f"give t_{end} or p_{end}, not both"
        for low, high in (("t_end", "t_start"), ("p_end", "p_start")):
            last, first = getattr(self, low), getattr(self, high)
            if first and last and last > first:
                yield low, f"{low} ({last:g}) must not exceed {high} ({first:g})"
        if self.cooling == "geometric" and self.alpha and self.alpha >= 1:
            yield "alpha", "alpha must be below 1: geometric cooling multiplies by 1 - alpha"
        if isinstance(self.m, str) and not (_PER_ITEM.fullmatch(self.m) and self.meer(1)[1]):
            yield "m", f"m must be a positive number or a multiple of n like 20n, not {self.m!r}"
        if self.b and self.d:
            yield "b", "give b or d, not both"
        if self.random_alpha and not (self.cooling == "linear" and self.alpha):
            yield "random_alpha", "random_alpha needs a linear cooling with alpha"
        if self.repeat_from != "final" and self.repetitions == 1:
            yield "repeat_from", "repeat_from needs two repetitions or more"
        if self.min_gain is not None and self.patience is None:
            yield "min_gain", "min_gain needs patience"
        if self.halve and (self.t_start or self.cooling == "meer"):
            yield "halve", "halve needs a first temperature that p_start sets"
        if self.move not in (None, "2-opt") and self.neighbourhood not in (None, self.move):
            yield "move", "give move or neighbourhood, not both"

    def misplaced(
        self, choice: str, chosen: str, uses: Mapping[str, tuple[str, ...]]
    ) -> Iterator[ParamFault]:
        """Yields a fault for each given parameter that the `chosen` value of `choice` ignores.

        `uses` lists, for each parameter, the values that use it.
        """
        for key, users in uses.items():
            if getattr(self, key) is not None and chosen not in users:
                yield key, f"{key} is for the {choice} {' or '.join(users)}, not {chosen}"

    def faults_on(self, instance: Instance) -> Iterator[ParamFault]:
        yield from super().faults_on(instance)
        if self.move and self.move not in (known := instance.neighbourhoods()):
            yield "move", f"{instance.name} has no move {self.move!r}, only {', '.join(known)}"
        if self.cooling == "meer":
            c, m = self.meer(instance.n)
            if c * m * m < 1 - 1e-9:
                yield "c", f"c m² is {c * m * m:g}; below 1 it makes the temperature negative"

    def neighbourhood_on(self, instance: Instance) -> str:
        return self.neighbourhood or self.move or super().neighbourhood_on(instance)

    def in_absolute_terms(self, unit: float) -> Self:
        """These parameters with their temperatures, and a linear cooling's step, times `unit`."""
        if self.scale == "absolute":
            return self
        names = ["t_start", "t_end", *(["alpha"] if self.cooling == "linear" else [])]
        given = {name: value for name in names if (value := getattr(self, name))}
        absolute = {name: min(max(value * unit, 1e-150), 1e300) for name, value in given.items()}
        return replace(self, scale="absolute", **absolute)

    def meer(self, n: int) -> tuple[float, float]:
        """Meer's constants c and m for n items, by default Burup's (2015, §5.3.1)."""
        if isinstance(self.m, str):
            return self.c or 1.0, float(self.m[:-1].strip() or 1) * n
        return self.c or 1.0, self.m or 100.0
