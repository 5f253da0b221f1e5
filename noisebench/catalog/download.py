"""Downloads the catalogue's files into a cache that parallel jobs can share."""

import hashlib
import os
import time
from collections.abc import Callable, Iterable
from pathlib import Path

from noisebench._version import VERSION
from noisebench.catalog.folders import cache_path, locate_all, namesakes
from noisebench.catalog.table import Entry, select
from noisebench.errors import InputError
from noisebench.formats.text import write_file

# Takes an instance's name, the bytes received so far and the size of its file.
FetchProgress = Callable[[str, int, int], None]

SILENCE_SECONDS = 20.0
PAUSES = (1.0, 3.0)  # before the second and the third attempt
_SLOWEST_BYTES_A_SECOND = 10_000
_FAILURES_IN_A_ROW = 3


class _DownloadError(Exception):
    """The failure of one attempt. It is `transient` if another attempt could do better."""

    def __init__(self, cause: str, *, transient: bool = True) -> None:
        super().__init__(cause)
        self.transient = transient


def offline() -> bool:
    """Whether NOISEBENCH_OFFLINE forbids downloads."""
    return os.environ.get("NOISEBENCH_OFFLINE", "").lower() not in ("", "0", "false", "no")


def fetch(names: Iterable[str], progress: FetchProgress | None = None) -> dict[str, Path]:
    """Finds the files of catalogue instances, and downloads those that are not on this machine.

    Args:
        names: Instances, sets or patterns, as `select` takes them.
        progress: Is told of each piece that arrives.

    Returns:
        The path of each instance, by name.

    Raises:
        InputError: If a name is unknown, or a file cannot be had. One failure does not stop the
            other downloads, and the error lists them together.
    """
    wanted = select([names] if isinstance(names, str) else list(names))
    here = locate_all(wanted)
    paths = {}
    failed: list[tuple[Entry, str]] = []
    in_a_row = 0
    for entry in wanted:
        if path := here.get(entry.name):
            paths[entry.name] = path
        elif offline():
            failed.append((entry, "NOISEBENCH_OFFLINE forbids downloads"))
        elif in_a_row >= _FAILURES_IN_A_ROW:
            failed.append((entry, f"it was not tried after {in_a_row} failures in a row"))
        else:
            try:
                paths[entry.name] = _download(entry, progress)
                in_a_row = 0
            except _DownloadError as failure:
                failed.append((entry, f"its download failed: {failure}"))
                in_a_row += failure.transient
    if failed:
        raise InputError(_advice(failed))
    return paths


def _advice(failed: list[tuple[Entry, str]]) -> str:
    """The message about files that could not be had, which says how to get them by hand."""
    lines = []
    for entry, cause in failed[:10]:
        lines += [f"{entry.name} is not on this machine, and {cause}."]
        lines += [f"  Save {entry.url}", f"  as {cache_path(entry)}"]
        lines += [f"  ({path} has its name but not its content)" for path in namesakes(entry)]
    if len(failed) > 10:
        lines.append(
            f"{len(failed) - 10} more are missing; `noisebench instances --json` has them."
        )
    return "\n".join([*lines, "Any folder that NOISEBENCH_DATA lists serves as well."])


def _download(entry: Entry, progress: FetchProgress | None) -> Path:
    """Downloads a file into the cache, trying again after a transient failure."""
    for pause in (*PAUSES, None):
        try:
            content = _received(entry, progress)
            break
        except _DownloadError as failure:
            if pause is None or not failure.transient:
                raise
            time.sleep(pause)
    # Every job renames a checked copy of its own into place, so no lock is needed.
    write_file(cache_path(entry), content)
    return cache_path(entry)


def _received(entry: Entry, progress: FetchProgress | None) -> bytes:
    """The content from one attempt, checked against the catalogue's size and checksum."""
    from http.client import HTTPException
    from urllib.error import HTTPError, URLError
    from urllib.request import Request, urlopen

    request = Request(entry.url, headers={"User-Agent": f"noisebench/{VERSION}"})
    deadline = time.monotonic() + 3 * SILENCE_SECONDS + entry.size / _SLOWEST_BYTES_A_SECOND
    content = bytearray()
    try:
        with urlopen(request, timeout=SILENCE_SECONDS) as response:
            while chunk := response.read1(2**16):
                content += chunk
                if len(content) > entry.size:
                    raise _DownloadError(
                        f"the server sent more than the file's {entry.size:,} bytes"
                    )
                if time.monotonic() > deadline:
                    raise _DownloadError("the server is too slow")
                if progress:
                    progress(entry.name, len(content), entry.size)
    except HTTPError as error:
        error.close()
        transient = error.code >= 500 or error.code in (408, 429)
        raise _DownloadError(f"HTTP {error.code} {error.reason}", transient=transient) from None
    except (OSError, HTTPException) as error:
        raise _DownloadError(str(error.reason if isinstance(error, URLError) else error)) from None
    if len(content) < entry.size:
        raise _DownloadError(f"only {len(content):,} of {entry.size:,} bytes arrived")
    if hashlib.sha256(content).hexdigest() != entry.sha256:
        raise _DownloadError("the checksum is wrong")
    return bytes(content)
