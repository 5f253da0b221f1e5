"""The roles that a user gives to columns, by `--columns` or the key `columns` of a grid."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

from msgspec import Struct

from noisebench.errors import InputError, suggestion
from noisebench.formats.account import IGNORED

# A text as on the command line, a role for each column, or the columns of some roles.
ColumnsArgument = str | Sequence[str] | Mapping[str, Any]

# Each role, and how many columns may have it; None for any number.
ROLES: dict[str, int | None] = {
    **dict.fromkeys(("name", "id", "x", "y", "z", "latitude", "longitude"), 1),
    **dict.fromkeys(("lat-lon", "lon-lat", "x-y", "from", "to", "weight", "winner", "loser"), 1),
    **dict.fromkeys(("result", "judge", "count"), 1),
    "side": 2,
    **dict.fromkeys(("matrix", "rank", "score", "choice", "ballot", IGNORED), None),
}
_OTHER_SPELLINGS = {
    **dict.fromkeys(("", "-", "_", "ignore", "skip"), IGNORED),
    **dict.fromkeys(("lon", "lng", "long"), "longitude"),
    **dict.fromkeys(("distance", "time", "duration", "cost", "margin"), "weight"),
    **dict.fromkeys(("home", "away"), "side"),
    **{"lat": "latitude", "item": "name", "label": "name", "voter": "judge"},
    **{"source": "from", "target": "to"},
}


class GivenRoles(Struct, frozen=True):
    """The roles that the user gave: either one for each column, or the columns of some.

    Attributes:
        in_order: The role of each column, from the left.
        repeated: The position in `in_order` of a role that ends in three dots, and so stands for
            as many columns as the others leave.
        named: A role and its column, as a heading or as a number that counts from 1.
    """

    in_order: tuple[str, ...] = ()
    repeated: int | None = None
    named: tuple[tuple[str, str], ...] = ()

    def for_width(self, width: int) -> tuple[str, ...]:
        """`in_order` for a table of this many columns. Raises InputError if it does not fit."""
        roles, at = self.in_order, self.repeated
        if at is not None and len(roles) <= width:
            return (*roles[:at], *[roles[at]] * (width - len(roles)), *roles[at:])
        if len(roles) != width:
            raise InputError(
                f"--columns gives {len(roles)} roles, but the table has {width} columns; "
                "write - for a column to ignore"
            )
        return roles


def parse_columns(columns: ColumnsArgument) -> GivenRoles:
    """The roles in an argument. Raises InputError if it is not valid for any table.

    >>> parse_columns("name, rank..., -").for_width(5)
    ('name', 'rank', 'rank', 'rank', 'ignored')
    >>> parse_columns("weight=km").named
    (('weight', 'km'),)
    """
    text = " ".join(columns_text(columns).splitlines())
    try:
        items = [item.strip() for item in next(csv.reader([text], skipinitialspace=True), [])]
    except csv.Error as error:
        raise InputError(f"--columns cannot be read: {error}") from None
    if not any(items):
        raise InputError("--columns is empty; give roles such as name,x,y or weight=km")
    if all("=" in item for item in items):
        pairs = (item.split("=", 1) for item in items)
        given = GivenRoles(named=tuple((_role(role), name.strip()) for role, name in pairs))
    elif any("=" in item for item in items):
        raise InputError("--columns takes a role for each column, or ROLE=HEADING, but not both")
    else:
        dotted = [at for at, item in enumerate(items) if item.endswith(("...", "…"))]
        if dotted[1:]:
            raise InputError("only one role in --columns may end in three dots")
        roles = tuple(_role(item.rstrip(".…")) for item in items)
        given = GivenRoles(roles, dotted[0] if dotted else None)
    used = [*given.in_order, *(role for role, _ in given.named)]
    for at, role in enumerate(used):
        if (most := ROLES[role]) and (used.count(role) > most or at == given.repeated):
            raise InputError(f"at most {'two columns' if most > 1 else 'one column'} can be {role}")
    return given


def _role(word: str) -> str:
    word = word.strip().lower()
    role = _OTHER_SPELLINGS.get(word, word)
    if role not in ROLES:
        raise InputError(f"--columns has the unknown role {word!r}{suggestion(word, ROLES)}")
    return role


def columns_text(columns: ColumnsArgument) -> str:
    """The roles in the spelling of the command line, which is also the one that is stored.

    >>> columns_text(["name", "x", "y"]), columns_text({"weight": "km, by road", "ignore": [1, 2]})
    ('name,x,y', '"weight=km, by road",ignore=1,ignore=2')
    """
    if isinstance(columns, str):
        return columns
    if isinstance(columns, Mapping):
        items = [
            f"{role}={column}"
            for role, named in columns.items()
            for column in (named if isinstance(named, list | tuple) else [named])
        ]
    elif isinstance(columns, Sequence):
        items = ["-" if role is None else str(role) for role in columns]
    else:
        raise InputError(f"columns must be a text, a list or a mapping, not {columns!r}")
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(items)
    return text.getvalue()
