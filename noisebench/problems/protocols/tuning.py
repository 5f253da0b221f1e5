"""What an instance can tell methods, so that their defaults and their budgets suit it."""

from typing import Literal, Protocol, runtime_checkable

from noisebench.problems.instance import Instance
from noisebench.problems.protocols import has_ability


@runtime_checkable
class HasRestrictedNeighbourhood(Protocol):
    """An instance whose default neighbourhood can be too large to search well."""

    def restricted_neighbourhood(self) -> str:
        """The neighbourhood for a method that chooses its own: a smaller one, if n is large."""


@runtime_checkable
class HasUphillMoves(Protocol):
    """An instance whose cheapest uphill moves do not lead out of a local optimum."""

    def uphill_moves_per_item(self) -> float:
        """How many uphill moves of an average item a calibrated noise can accept at first."""


@runtime_checkable
class HasThresholdExploration(Protocol):
    """An instance on which threshold accepting does badly under a systematic exploration."""

    def threshold_exploration(self) -> Literal["random", "semi-exhaustive"]:
        """The default exploration of `threshold`."""


@runtime_checkable
class HasSlowStart(Protocol):
    """An instance with a start that is too slow to build again for each run."""

    def prepare_start(self, name: str) -> float:
        """Builds and keeps that start, and returns its CPU seconds. For any other start, 0."""


def restricted_neighbourhood(instance: Instance) -> str:
    """The instance's restricted neighbourhood if it has one, or else its default."""
    if has_ability(instance, HasRestrictedNeighbourhood):
        return instance.restricted_neighbourhood()
    return instance.neighbourhoods()[0]


def uphill_moves_per_item(instance: Instance) -> float:
    """The instance's own number if it has one, or else 1."""
    return instance.uphill_moves_per_item() if has_ability(instance, HasUphillMoves) else 1.0
