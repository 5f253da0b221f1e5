"""How a family of instances is declared."""

from collections.abc import Callable, Iterator
from typing import Annotated, Any

from msgspec import Meta, Struct

from noisebench.parameters import Parameter, ParamFault, ParamSet, parameters
from noisebench.problems.families.draws import Draws
from noisebench.problems.instance import Instance
from noisebench.problems.limits import MAX_MATRIX

LARGEST = 10**9  # of a parameter that has no limit of its own
MAX_SEED = 2**64 - 1  # more than `Meta` can hold as a bound

Seed = Annotated[
    int, Meta(ge=0, description="chooses the instance", extra_json_schema={"maximum": MAX_SEED})
]
Vertices = Annotated[int, Meta(ge=1, le=MAX_MATRIX, description="the number of vertices")]


class FamilyParams(ParamSet, frozen=True, kw_only=True):
    """The base of a family's parameters.

    It has no field, not even `seed`, since the order of the fields shows in the instances' names.
    """

    def faults(self) -> Iterator[ParamFault]:
        if (seed := getattr(self, "seed", 0)) > MAX_SEED:
            yield "seed", f"seed must be a whole number from 0 to {MAX_SEED:,}, not {seed}"


class Family(Struct, frozen=True):
    """A generator of instances.

    Attributes:
        description: One line for listings.
        build: Makes an instance. It takes the `Draws`, then every parameter but `seed` by keyword.
        params: The class that declares the parameters.
        warn: Is given the named instance, and warns if that is not what its user would expect.
    """

    description: str
    build: Callable[..., Instance]
    params: type[FamilyParams]
    warn: Callable[[Any], None] | None = None

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The descriptions of the parameters, by name."""
        return parameters(self.params)


TOY_DRAWS = Draws("toy", 0)
