"""What the headings of a table's columns mean."""

import re

from noisebench.errors import InputError
from noisebench.formats.tables.cells import SheetRow

# The best heading for each role comes first.
_ROLES = {
    "latitude": ("latitude", "lat", "latitud", "breite", "breitengrad"),
    "longitude": ("longitude", "lon", "lng", "long", "longitud", "länge", "längengrad"),
    "x": ("x", "xcoord", "xcoordinate", "xpos", "easting"),
    "y": ("y", "ycoord", "ycoordinate", "ypos", "northing"),
    "z": ("z", "zcoord", "zcoordinate", "zpos"),
    "name": ("name", "city", "label", "place", "town", "location", "site", "stop", "station"),
    "id": ("id", "node", "index", "no", "nr", "number", "#"),
    "from": ("from", "source", "origin", "src", "tail", "winner", "u", "i"),
    "to": ("to", "target", "destination", "dst", "dest", "head", "loser", "v", "j"),
    "weight": ("weight", "distance", "dist", "cost", "length", "similarity", "value", "w", "d"),
}
_UNIT = re.compile(r"[(\[].*?[)\]]")
_WORDS = re.compile(r"[A-Z]?[a-zà-ÿ]+|[A-ZÀ-Þ]+(?![a-z])|#")


def names_known_columns(row: SheetRow) -> bool:
    """Whether a row names the columns of cities or of edges."""
    pairs = (("latitude", "longitude"), ("x", "y"), ("from", "to"))
    return any(len({column_of(row, a), column_of(row, b)} - {None}) == 2 for a, b in pairs)


def column_of(header: SheetRow | None, role: str, *, only: bool = False) -> int | None:
    """The column whose heading gives it a role, such as "latitude", or None if there is none.

    A heading that is one of the role's words beats one that merely contains it. Of two equally good
    headings the first wins, but with `only` they are an error.

    >>> column_of(SheetRow(1, ["City", "Lat (°N)", "geoLng"]), "longitude")
    2
    """
    if header is None:
        return None
    headings = [[w.lower() for w in _WORDS.findall(_UNIT.sub("", c))] for c in header.cells]
    for whole in (True, False):
        for word in _ROLES[role]:
            found = [
                column
                for column, words in enumerate(headings)
                if ("".join(words) == word if whole else word in words)
            ]
            if len(found) > 1 and only:
                both = " and ".join(repr(header.cells[column]) for column in found[:2])
                cause = f"{both} could each be the {role}; name only one of them {role}"
                raise InputError(cause, line=header.line)
            if found:
                return found[0]
    return None
