"""Figures from the literature, which a report shows beside its own runs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from noisebench.analysis.references import InstanceReference
from noisebench.experiment.record import Number


@dataclass(frozen=True)
class PublishedFigure:
    """One method's published value on one instance. It has no runs, and enters no test.

    Attributes:
        instance: The study's instance.
        method: The method's name, as published.
        label: The heading of its column, which differs from that of any method of the study.
        value: The objective value.
        seconds: The time that it took, if that is given.
        source: Where it was published, or "".
        written: The value and the seconds as the file writes them.
    """

    instance: InstanceReference
    method: str
    label: str
    value: Number
    seconds: float | None
    source: str
    written: tuple[str, str]

    @property
    def gap(self) -> float | None:
        """The value's distance from the study's reference, which it does not change."""
        return self.instance.gap(self.value)


def published_caveats(figures: Sequence[PublishedFigure]) -> Iterator[str]:
    """Warns of each published value that beats an optimum or a best-known value."""
    for figure in figures:
        instance, reference = figure.instance, figure.instance.reference
        if reference is None or instance.reference_kind == "best found":
            continue
        if instance.cost(figure.value) < instance.sign * reference:
            yield (
                f"On {instance.name} the published {figure.written[0]} of {figure.method} beats "
                f"the {instance.reference_kind}, {reference}. Check that it is a value and not a "
                "gap, and that the distance rule is the same."
            )
