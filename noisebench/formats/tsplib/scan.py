"""Splits a TSPLIB file into keywords and sections, and keeps the line of each."""

import re
from dataclasses import dataclass, field

from noisebench.errors import InputError, did_you_mean, suggestion
from noisebench.formats.numbers import NOT_FINITE, NumberBlock, is_number
from noisebench.formats.text import StrPath, excerpt, warn

_KEYWORDS = (
    *("NAME", "TYPE", "COMMENT", "DIMENSION", "CAPACITY", "EDGE_WEIGHT_TYPE"),
    *("EDGE_WEIGHT_FORMAT", "EDGE_DATA_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
)
_SECTIONS = (
    *("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"),
    *("FIXED_EDGES_SECTION", "TOUR_SECTION"),
)
_SIGNATURE = re.compile(
    r"^[^\S\n]*(?:(?:NODE_COORD|EDGE_WEIGHT|TOUR)_SECTION|EDGE_WEIGHT_TYPE|DIMENSION[^\S\n]*:)",
    re.IGNORECASE | re.MULTILINE,
)
_WORDY_LINE = re.compile(r"^[^\S\n]*([^-−+.0-9\s].*)", re.MULTILINE)
_ENTRY = re.compile(r"(\w*)\s*[:=]?\s*(.*)")


def is_tsplib(text: str) -> bool:
    """Whether the text has the keywords of a TSPLIB file."""
    return ("_" in text or ":" in text) and bool(_SIGNATURE.search(text))


@dataclass
class TsplibParts:
    """The values and the sections of a TSPLIB file, and their lines, by keyword in capitals."""

    values: dict[str, str] = field(default_factory=dict)
    sections: dict[str, NumberBlock] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)
    last_line: int = 1

    def word(self, keyword: str) -> str | None:
        """The first word of a keyword's value in capitals, or None if it has no value.

        Some files add a remark, as in `TSP (M.~Hofmeister)`.
        """
        words = self.values.get(keyword, "").upper().split()
        return words[0].strip("\"'") if words else None

    def dimension(self) -> int | None:
        """The DIMENSION, or None if the file states none."""
        word = self.word("DIMENSION")
        if word is None:
            return None
        if not is_number(word) or not float(word).is_integer():
            cause = f"DIMENSION must be a whole number, not {excerpt(word)}"
            raise InputError(cause, line=self.lines["DIMENSION"])
        return int(float(word))

    def section(self, keyword: str) -> NumberBlock:
        """The numbers of a section. Raises InputError if the file lacks it."""
        if keyword not in self.sections:
            raise InputError(f"the file ends without its {keyword}", line=self.last_line)
        return self.sections[keyword]


def scan(text: str, path: StrPath) -> TsplibParts:
    """The parts of a file. What is neither a keyword nor data gets a warning or an error."""
    found = TsplibParts(last_line=text.rstrip().count("\n") + 1)
    pieces: dict[str, list[str]] = {}
    section = None
    line, done = 1, 0
    for match in [*_WORDY_LINE.finditer(text), None]:
        between = text[done : match.start() if match else len(text)]
        if section:
            pieces[section].append(between)
        elif between.strip() and found.lines:
            at = line + between[: len(between) - len(between.lstrip())].count("\n")
            cause = "numbers stand outside a section; is NODE_COORD_SECTION or the like missing?"
            raise InputError(cause, line=at)
        if match is None:
            break
        line, done = line + between.count("\n"), match.end()
        entry = _ENTRY.match(match[1].strip())
        assert entry is not None
        keyword, value = entry[1].upper(), entry[2]
        if keyword == "EOF":
            if rest := re.sub(r"(?im)^\s*(EOF|#.*)", "", text[done:]).strip():
                warn(f"ignored what follows EOF: {excerpt(rest)}", path, line)
            break
        if keyword == "COMMENT":
            found.comments.append(value)
        elif keyword in _SECTIONS or keyword in _KEYWORDS:
            if keyword in found.lines and found.values.get(keyword) != value:
                raise InputError(f"{keyword} repeats line {found.lines[keyword]}", line=line)
            found.lines[keyword] = line
            section = keyword if keyword in _SECTIONS else None
            if section:
                pieces[section] = [value]
            else:
                found.values[keyword] = value
        elif keyword.endswith("_SECTION"):
            raise InputError(f"cannot read {keyword}{suggestion(keyword, _SECTIONS)}", line=line)
        elif match[1].startswith(("#", "%", "//")):
            continue
        elif section:
            if keyword == "END" and not NOT_FINITE.match(value):
                section = None
            else:
                pieces[section].append(match[1])  # the section reports it as no number
        elif found.lines or keyword.count("_"):
            hint = did_you_mean(keyword, _KEYWORDS + _SECTIONS)
            warn(f"ignored {excerpt(match[1])}{hint}", path, line)
    for keyword, parts in pieces.items():
        found.sections[keyword] = NumberBlock("".join(parts), found.lines[keyword])
    return found
