"""The base classes of methods' parameters."""

from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta

from noisebench.errors import suggestion
from noisebench.parameters import ParamFault, ParamSet
from noisebench.problems import Instance
from noisebench.problems.protocols import has_ability
from noisebench.problems.protocols.tuning import HasSlowStart


class Params(ParamSet, frozen=True, kw_only=True):
    """The parameters of a method, and what follows from them on a given instance."""

    def faults_on(self, instance: Instance) -> Iterator[ParamFault]:
        """Yields what makes these parameters unfit for an instance."""
        yield from ()

    def neighbourhood_on(self, instance: Instance) -> str:
        """The neighbourhood that the method searches, whose size is the NS of its budget."""
        return instance.neighbourhoods()[0]

    def start_file(self, instance: Instance) -> str | None:
        """The path of the solution file to start from, as written, or None if there is none."""
        return None

    def prepare(self, instance: Instance) -> float:
        """Does what comes before the clock starts, and returns the CPU seconds of a slow start."""
        return 0.0


class SearchParams(Params, frozen=True, kw_only=True):
    """The parameters of every method that moves one solution through a neighbourhood."""

    start: Annotated[
        str, Meta(description="first solution: random, nearest, regions, christofides or a file")
    ] = "random"
    neighbourhood: Annotated[
        str | None, Meta(description="the moves to try; by default the problem's usual ones")
    ] = None

    def faults_on(self, instance: Instance) -> Iterator[ParamFault]:
        name, known = self.neighbourhood, instance.neighbourhoods()
        if name is not None and name not in known:
            hint = suggestion(name, known)
            yield "neighbourhood", f"{instance.name} has no neighbourhood {name!r}{hint}"

    def neighbourhood_on(self, instance: Instance) -> str:
        return self.neighbourhood or instance.neighbourhoods()[0]

    def start_file(self, instance: Instance) -> str | None:
        return None if self.start in ("random", *instance.starts()) else self.start

    def prepare(self, instance: Instance) -> float:
        return instance.prepare_start(self.start) if has_ability(instance, HasSlowStart) else 0.0
