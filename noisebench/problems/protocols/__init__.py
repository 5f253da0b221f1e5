"""The optional abilities of an instance, each a protocol that methods test with `isinstance`.

An instance has an ability if its class defines the protocol's methods. It need not inherit from it.
"""

from collections.abc import Callable
from typing import TypeGuard, TypeVar, cast

Ability = TypeVar("Ability")


def has_ability(instance: object, protocol: Callable[..., Ability]) -> TypeGuard[Ability]:
    """Whether an instance follows a protocol, for the tests that every run makes.

    Python remembers the answer for a class, whereas `isinstance` lists the protocol's members anew
    at each call, which takes as long as a thousand trials.
    """
    return issubclass(type(instance), cast(type, protocol))
