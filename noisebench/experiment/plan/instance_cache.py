"""Keeps a plan's instances loaded, within a bound on memory."""

import warnings
from collections.abc import Callable, Sequence

from noisebench.errors import InputError
from noisebench.experiment.plan.instance_source import InstanceSource
from noisebench.experiment.plan.plan import PlannedInstance
from noisebench.problems import Instance

KEPT_BYTES = 1 << 30  # as measured by `Instance.memory`, which counts a run's tables too


class InstanceCache:
    """The loaded instances of a plan. Call it with a position in the plan to get that instance.

    Planning offers it every instance, and it keeps them up to about `KEPT_BYTES`. Forked workers
    inherit those. The rest they load again, holding one at a time.

    Args:
        planned: The plan's instances. The list may still grow.
        load: Loads the instance at a position. By default it uses the source in the plan.
    """

    def __init__(
        self, planned: Sequence[PlannedInstance], load: Callable[[int], Instance] | None = None
    ) -> None:
        self.planned = planned
        self._load = load or (
            lambda position: InstanceSource.from_text(planned[position].info.source).load()
        )
        self._kept: dict[int, Instance] = {}
        self._bytes = 0
        self._in_use: tuple[int, Instance] | None = None

    def offer(self, position: int, instance: Instance) -> None:
        """Keeps a loaded instance, if there is still room."""
        if self._bytes < KEPT_BYTES:
            self._kept[position] = instance
            self._bytes += self.planned[position].memory

    def __call__(self, position: int) -> Instance:
        if self._in_use is None or self._in_use[0] != position:
            self._in_use = None  # frees its tables before the next are built
            self._in_use = position, self.fresh(position)
        return self._in_use[1]

    def fresh(self, position: int) -> Instance:
        """A new copy of an instance, which shares its data but none of the tables that runs build.

        Those tables are then freed with the copy.

        Raises:
            InputError: If the instance had to be loaded again, and is no longer the planned one.
        """
        info = self.planned[position].info
        instance = self._kept.get(position)
        if instance is None:
            with warnings.catch_warnings(action="ignore"):  # planning has shown them
                instance = self._load(position)
        if instance.fingerprint != info.fingerprint:
            raise InputError(f"{info.source} has changed since this run was planned")
        return instance.with_metadata(name=info.name, best_known=info.best_known)
