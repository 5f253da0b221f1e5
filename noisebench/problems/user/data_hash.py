"""A hash of the data in a user's object, which is the same in every process."""

import hashlib
import numbers
import os
from collections.abc import Iterator, Mapping, Set
from functools import cached_property
from typing import Any

import numpy as np

from noisebench.errors import InputError


def content_digest(data: Any, within: tuple[int, ...] = ()) -> str:
    """A hash of any data, where `within` holds the ids of the containers around it.

    A hash of its pickle would not do: that varies with the order of sets and with what is shared.

    >>> content_digest({"a": {1, 9}, "b": 2}) == content_digest({"b": np.int8(2), "a": {9, 1}})
    True
    """
    digest = hashlib.sha256()
    for part in _parts(data, within):
        piece = part if isinstance(part, bytes) else ascii(part).encode()
        digest.update(b"%d:%b" % (len(piece), piece))
    return digest.hexdigest()[:32]


def _parts(data: Any, within: tuple[int, ...]) -> Iterator[object]:
    if isinstance(data, np.generic):
        data = data.item()
    if data is None or isinstance(data, numbers.Number | str | bytes | range):
        yield data
        return
    if id(data) in within:
        yield "cycle", within.index(id(data))
        return
    within = (*within, id(data))
    if isinstance(data, np.ndarray) and data.dtype.kind in "biuf":
        yield data.shape, data.dtype.kind == "f"
        yield np.ascontiguousarray(data, "<f8" if data.dtype.kind == "f" else "<i8").tobytes()
    elif isinstance(data, np.ndarray):
        yield from _parts(data.tolist(), within)
    elif isinstance(data, list | tuple):
        plain = set(map(type, data)) <= {int, float}
        yield list(data) if plain else [content_digest(each, within) for each in data]
    elif isinstance(data, Mapping | Set):
        members = data.items() if isinstance(data, Mapping) else data
        yield "unordered", sorted(content_digest(each, within) for each in members)
    elif isinstance(data, os.PathLike):
        yield "path"  # where the data came from is not part of it
    elif hasattr(data, "__qualname__"):  # a function or a class: the hash of the code covers it
        yield data.__qualname__
    else:
        yield from _parts(_state(data), within)


def _state(data: Any) -> Any:
    try:
        reduced: list[Any] = [*data.__reduce_ex__(4), None]
    except TypeError as error:
        raise InputError(f"an instance's attributes must be data, but: {error}") from None
    _, arguments, state, *contents = reduced
    if isinstance(state, dict):
        kept = (key for key in state if isinstance(getattr(type(data), key, 0), cached_property))
        state = {key: state[key] for key in state.keys() - set(kept)}
    return (
        [each for each in arguments if each is not type(data)],
        state,
        [list(each or ()) for each in contents[:2]],
    )
