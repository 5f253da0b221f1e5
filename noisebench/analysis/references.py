"""Instances as a report sees them: a distinct name, and the value that gaps are measured from."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from noisebench.analysis.significance.ties import same
from noisebench.experiment.record import InstanceInfo, Number, Record, gap
from noisebench.sense import sign_of

ReferenceKind = Literal["proved optimum", "best known", "best found"]


@dataclass(frozen=True, eq=False)
class InstanceReference:
    """An instance with its reference: the value from which a report measures gaps."""

    name: str  # the instance's name, and the start of its fingerprint if another shares the name
    info: InstanceInfo  # only its name is filled in if the instance has no record yet
    reference: Number | None  # None only if nothing is known and no run succeeded
    reference_kind: ReferenceKind

    @cached_property
    def sign(self) -> int:
        """The factor that turns a value into a cost, of which less is better."""
        return sign_of(self.info.sense)

    def cost(self, value: Number) -> Number:
        """The value as a cost. One that differs from the reference by rounding ties with it."""
        if self.reference is not None and same(value, self.reference):
            value = self.reference
        return self.sign * value

    def costs(self, values: Sequence[Number]) -> list[Number]:
        """The `cost` of each value."""
        if {type(self.reference), *map(type, values)} == {int}:  # which no rounding can tie
            sign = self.sign
            return [sign * value for value in values]
        return list(map(self.cost, values))

    def gap(self, value: Number) -> float | None:
        """A value's distance from the reference, in percent of it, positive when worse."""
        return gap(self.sign * self.cost(value), self.reference, self.info.sense)


def references_of(records: Sequence[Record]) -> dict[tuple[str, str], InstanceReference]:
    """The instances of the records with their references, by name and fingerprint.

    A reference is the optimum if a run proved one, else the best-known value, else the best value
    that any run found. Instances with the same data share it, whatever their names.
    """
    found: defaultdict[str, list[Number]] = defaultdict(list)
    proved: defaultdict[str, list[Number]] = defaultdict(list)
    known: defaultdict[str, list[Number]] = defaultdict(list)
    for record in records:
        if record.status == "ok" and record.value is not None:
            found[record.instance.fingerprint].append(record.value)
            if record.details and record.details.get("proved") is True:
                proved[record.instance.fingerprint].append(record.value)
    infos = {}
    for info in dict.fromkeys(record.instance for record in records):
        infos[info.name, info.fingerprint] = info
        if info.best_known is not None:
            known[info.fingerprint].append(info.best_known)

    uses = Counter(name for name, _ in infos)
    instances = {}
    for (name, fingerprint), info in infos.items():
        kind: ReferenceKind
        if fingerprint in proved:
            kind, values = "proved optimum", proved[fingerprint]
        elif fingerprint in known:
            kind, values = "best known", known[fingerprint]
        else:
            kind, values = "best found", found[fingerprint]
        sign = sign_of(info.sense)
        reference = sign * min(sign * value for value in values) if values else None
        shown = name if uses[name] == 1 else f"{name}@{fingerprint[:6]}"
        instances[name, fingerprint] = InstanceReference(shown, info, reference, kind)
    return instances
