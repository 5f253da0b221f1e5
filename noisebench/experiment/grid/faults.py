"""Collects all that is wrong with a grid, so that its author sees it at once."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from noisebench.errors import InputError, InputWarning

_SHOWN = 100  # faults in one message


class GridError(InputError):
    """All the faults of a grid as one error. Its cause, file and line are those of the first."""

    def __init__(self, errors: list[InputError]) -> None:
        super().__init__(errors[0].cause, errors[0].file, errors[0].line)
        self.args = (errors,)
        self.errors = errors

    def __str__(self) -> str:
        if len(self.errors) == 1:
            return str(self.errors[0])
        lines = [f"the grid has {len(self.errors)} errors", *map(str, self.errors[:_SHOWN])]
        if len(self.errors) > _SHOWN:
            lines.append(f"and {len(self.errors) - _SHOWN} more")
        return "\n  ".join(lines)


class Faults:
    """The faults found so far in one grid, each with its line and each counted once.

    Args:
        file: The grid's file, or None if it was given in Python.
        places: Without a file, what messages call each line of the grid's text.
    """

    def __init__(self, file: Path | None, places: Sequence[str] = ()) -> None:
        self.file, self._places = file, places
        self._found: dict[tuple[int, str], None] = {}  # a sweep or an alias repeats its faults

    def __len__(self) -> int:
        return len(self._found)

    def error(self, line: int, cause: str) -> InputError:
        """The error for a fault, which names its file and line, or else its key."""
        if self.file is None:
            return InputError(cause, self._places[line - 1] if line else "grid")
        return InputError(cause, self.file, line or None)

    def place(self, line: int) -> str:
        """What the message about one line calls another."""
        return self._places[line - 1] if self.file is None else f"line {line}"

    def add(self, line: int, cause: str) -> None:
        """Notes a fault, to be raised by `raise_any`."""
        self._found[line, cause] = None

    def warn(self, line: int, cause: str) -> None:
        """Warns at once about a line that is allowed, but perhaps not meant."""
        warnings.warn(str(self.error(line, cause)), InputWarning, stacklevel=2)

    @contextmanager
    def at(self, line: int) -> Iterator[None]:
        """A context whose InputError or OSError is noted as a fault of this line, not raised."""
        try:
            yield
        except InputError as error:
            self.add(line, str(error))
        except OSError as error:
            self.add(line, f"{error.filename}: {error.strerror}" if error.filename else str(error))

    def raise_any(self) -> None:
        """Raises a GridError with the faults in the order of their lines, if there are any."""
        if self._found:
            in_order = sorted(self._found, key=lambda fault: fault[0])
            raise GridError([self.error(line, cause) for line, cause in in_order])
