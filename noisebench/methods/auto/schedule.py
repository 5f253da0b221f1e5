"""The cooling schedule that `auto`'s strategies share."""

from dataclasses import dataclass
from typing import NamedTuple

_MAIN_SHARE = 0.85


class Phase(NamedTuple):
    """A geometric fall of the temperature, which takes `amount` of the budget."""

    first: float
    last: float
    amount: float


@dataclass(frozen=True)
class TwoPhaseSchedule:
    """A cooling that is slow while a solution's structure forms, and quick after that.

    Attributes:
        t_mid: The temperature below which only details change.
        t_end: The last temperature.
        final_share: The share of a cooling for the fall from `t_mid` to `t_end`.
    """

    t_mid: float
    t_end: float
    final_share: float

    def phases(self, t_start: float, amount: float) -> tuple[Phase, Phase]:
        """The two phases of a cooling from `t_start` that may take `amount` of the budget."""
        return (
            Phase(t_start, self.t_mid, _MAIN_SHARE * amount),
            Phase(self.t_mid, self.t_end, self.final_share * amount),
        )


def quiet_temperature(uphill: list[float]) -> float:
    """A temperature at which even loosely held items rest, from `smallest_uphill_deltas`."""
    return uphill[len(uphill) // 4] / 2
