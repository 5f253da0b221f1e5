"""Collects all that is wrong with a grid, so that its author sees it at once."""

import warnings
from collections.abc import Iterator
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
    """The faults found so far in one file, each with its line and each counted once."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self._found: dict[tuple[int, str], None] = {}  # a sweep or an alias repeats its faults

    def __len__(self) -> int:
        return len(self._found)

    def add(self, line: int, cause: str) -> None:
        """Notes a fault, to be raised by `raise_any`."""
        self._found[line, cause] = None

    def warn(self, line: int, cause: str) -> None:
        """Warns at once about a line that is allowed, but perhaps not meant."""
        warnings.warn(f"{self.file}:{line}: {cause}", InputWarning, stacklevel=2)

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
            raise GridError([InputError(cause, self.file, line) for line, cause in in_order])
