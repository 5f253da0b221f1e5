"""The record: the result of one run, exactly as it is stored."""

from typing import Any, Literal

from msgspec import UNSET, Struct, UnsetType

from noisebench.sense import Sense, sign_of
from noisebench.trace import TraceInfo

FORMAT = 1
UNSOLVED = "unsolved"  # a key of a failed run's details
CUT_SHORT = "cut_short"  # a key of the details of a run that a signal stopped

# No run comes near these. A stored figure beyond them is damage, and could overflow in a report.
LARGEST_COUNT = 2**63 - 1
LARGEST_VALUE = 1e305
LARGEST_SECONDS = 1e12

Number = int | float


class InstanceInfo(Struct, frozen=True, gc=False):
    """The instance of a run: its name, a hash of its data, and how to load it again."""

    name: str
    problem: str
    n: int
    sense: Sense
    fingerprint: str
    source: str
    best_known: Number | None = None


class MethodInfo(Struct, frozen=True, omit_defaults=True):
    """The method of a run: its name, the label of its row in reports, and its parameters."""

    name: str
    label: str
    revision: int
    params: dict[str, Any]  # as written; the revision fixes the defaults of the others
    code: str | None = None  # a hash of the plug-in, or of an external program and its files


class BudgetInfo(Struct, frozen=True, gc=False):
    """The budget of a run: as it was written, and as either trials or CPU seconds."""

    text: str
    trials: int | None = None
    seconds: float | None = None


def is_possible(budget: BudgetInfo) -> bool:
    """Whether a stored budget has either trials or seconds, and from 0 to `LARGEST_COUNT`."""
    amounts = [each for each in (budget.trials, budget.seconds) if each is not None]
    return len(amounts) == 1 and 0 <= amounts[0] <= LARGEST_COUNT


class Environment(Struct, frozen=True, gc=False):
    """Where and when a run took place: release, host, processor, vector code and UTC time."""

    version: str
    host: str
    cpu: str
    simd: str
    started: str


class Yardstick(Struct, frozen=True, gc=False):
    """The machine's speed at the time of a run, as the CPU seconds of three fixed workloads."""

    interpreter: float
    lookup: float
    compression: float


class PackPosition(Struct, frozen=True, gc=False):
    """A record's place in a pack, by which a pack that was cut short is recognised."""

    line: int
    last: bool


class Record(Struct, kw_only=True):
    """The result of one run of a method on an instance, with one budget and one seed.

    A failed run has an `error`, and no value, gap, solution or trace. Only the record that an
    interrupted `solve` prints is failed and yet has the first three.
    """

    format: int = FORMAT
    id: str
    status: Literal["ok", "failed"]
    instance: InstanceInfo
    method: MethodInfo
    budget: BudgetInfo
    seed: int
    value: Number | None = None
    gap: float | None = None
    solution: list[int] | None = None
    trials: int = 0
    accepted: int = 0
    cpu_seconds: float = 0.0
    trace: TraceInfo | None = None
    details: dict[str, Any] = {}
    environment: Environment
    error: str | None = None
    yardstick: Yardstick | UnsetType = UNSET
    # No result file has these two. The first is found from a folder's plans, and kept in packs.
    stale: Literal["unplanned", "outdated"] | UnsetType = UNSET
    pack: PackPosition | UnsetType = UNSET


def is_unsolved(record: Record) -> bool:
    """Whether a run failed only in that it spent its budget without finding a valid solution.

    That is its result. Making it again until it succeeds would flatter its method.
    """
    return record.status == "failed" and record.details.get(UNSOLVED) is True


def gap(value: Number, reference: Number | None, sense: str) -> float | None:
    """The gap of a value: its distance from a reference in percent of that, positive when worse.

    It is None without a reference, and for a reference of 0 unless the value is 0 too.

    >>> gap(110, 100, "min"), gap(-110, -100, "max"), gap(0, 0, "min"), gap(1, 0, "min")
    (10.0, 10.0, 0.0, None)
    """
    if reference is None or (reference == 0 and value != 0):
        return None
    if value == reference:
        return 0.0
    return 100 * sign_of(sense) * (value - reference) / abs(reference)
