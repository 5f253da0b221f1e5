"""Members of the public instance classes that the package itself does not need.

Users' programs can reach them, so they keep working. A new problem does not inherit them.
"""

from noisebench.problems.instance import Instance
from noisebench.problems.noised_data import NOISE_KINDS, NoiseKind
from noisebench.problems.protocols.population import HasPopulationOps
from noisebench.problems.protocols.tuning import uphill_moves_per_item


class ReleasedMembers(Instance):
    """A base of `Tsp`, `Atsp`, `Lop` and `Cpp`: other names for members, and neutral defaults."""

    def obstacle(self) -> str | None:
        """Another name for `unsupported_reason`."""
        return self.unsupported_reason()

    def perturbations(self) -> tuple[NoiseKind, ...]:
        """The ways in which the data can be noised in the default neighbourhood."""
        return NOISE_KINDS

    def cheap_moves(self) -> float:
        """How many uphill moves of an average item a calibrated noise can accept at first."""
        return uphill_moves_per_item(self)

    def strategy(self) -> str:
        """The strategy that `auto` prefers on this instance, as `details.strategy` names it."""
        return "population" if isinstance(self, HasPopulationOps) else "general"

    def restricted_neighbourhood(self) -> str:
        """The neighbourhood that a self-tuned method searches."""
        return self.neighbourhoods()[0]

    def prepare_start(self, name: str) -> float:
        """Builds the start `name` if that is slow, and returns the CPU seconds that it took."""
        return 0.0
