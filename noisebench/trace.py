"""A run's trace: how its value developed. Methods produce it, and records store it as it is."""

from msgspec import Struct


class TraceInfo(Struct, frozen=True, omit_defaults=True):
    """The best value so far, at a few hundred moments at most. The lists are equally long."""

    trials: list[int]
    seconds: list[float]
    value: list[int | float]
    effort: list[float] | None = None  # only for noisy costs
