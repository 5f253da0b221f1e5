"""Writes files so that they are complete or absent, and names them safely.

Only close and rename are relied on: NFS guarantees both, and neither leaves a lock behind.
"""

import hashlib
import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

StrPath = str | os.PathLike[str]

_HOST = hashlib.sha256(os.fsencode(os.uname().nodename)).hexdigest()[:8]
_DRAFT = re.compile(r"\.([0-9a-f]{8})-(\d{1,9})-[0-9a-f]{12}\.tmp")
_DRAFT_SECONDS = 86_400  # a draft this old has lost its writer, whatever the hosts' clocks say


@contextmanager
def replacing(path: StrPath) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` once it is whole."""
    folder = os.path.dirname(path) or "."
    draft = _draft_in(folder)
    try:
        if not os.path.isdir(folder):
            os.makedirs(folder, exist_ok=True)
        with open(draft, "xb") as stream:
            yield stream
        os.replace(draft, path)
    except BaseException as error:
        with suppress(OSError):
            os.unlink(draft)
        if isinstance(error, OSError) and error.filename in (None, draft):
            error.filename = os.fspath(path)
        raise


def write_whole(path: StrPath, content: bytes) -> None:
    # Containers can share a host name, so another one may take this draft for abandoned.
    with suppress(FileNotFoundError):
        with replacing(path) as stream:
            stream.write(content)
        return
    with replacing(path) as stream:
        stream.write(content)


def require_writable(folder: StrPath) -> None:
    """Creates the folder, and raises OSError unless it takes a file."""
    os.makedirs(folder, exist_ok=True)
    probe = _draft_in(folder)
    try:
        with open(probe, "xb") as stream:
            stream.write(b"\n")
    except OSError as error:
        error.filename = os.fspath(folder)
        raise
    finally:
        with suppress(OSError):
            os.unlink(probe)


def _draft_in(folder: StrPath) -> str:
    return os.path.join(folder, f".{_HOST}-{os.getpid()}-{os.urandom(6).hex()}.tmp")


def remove_if_abandoned(path: str) -> None:
    """Deletes the file if it is the draft of a writer that was killed."""
    if draft := _DRAFT.fullmatch(os.path.basename(path)):
        with suppress(OSError):
            dead = draft[1] == _HOST and not _alive(int(draft[2]))
            if dead or time.time() - os.path.getmtime(path) > _DRAFT_SECONDS:
                os.unlink(path)


def _alive(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


def safe_name(name: str) -> str:
    """The name itself if it is harmless as a file name, else a likeness of it with a hash.

    >>> safe_name("kroA100"), safe_name("../a b")
    ('kroA100', 'a_b-2c2c791a')
    """
    if re.fullmatch(r"\w([\w.,=+()-]*[\w)])?", name) and len(name.encode()) <= 120:
        return name
    likeness = re.sub(r"[^\w=-]+", "_", name).strip("_-")[:48]
    tag = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:8]
    return f"{likeness}-{tag}".lstrip("-")
