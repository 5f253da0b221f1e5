"""Reads many small files, quickly both from memory and over a network."""

import os
import resource
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

File = TypeVar("File")
T = TypeVar("T")

_CHUNK = 64  # files that are read before deciding whether threads would help
_THREADS = 16


def read_file(path: str | os.PathLike[str]) -> bytes:
    """The content of a file, read with as little overhead as Python allows."""
    descriptor = os.open(path, os.O_RDONLY)  # `open` would take as long as the reading
    try:
        return _read_to_end(descriptor)
    finally:
        os.close(descriptor)


def read_with_status(path: str) -> tuple[os.stat_result, bytes]:
    """The status of a file, and the content that it had just afterwards."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        status = os.fstat(descriptor)
        content = os.read(descriptor, status.st_size + 1)
        if len(content) != status.st_size:
            content += _read_to_end(descriptor)
        return status, content
    finally:
        os.close(descriptor)


def _read_to_end(descriptor: int) -> bytes:
    content = os.read(descriptor, 1 << 16)
    while more := os.read(descriptor, max(1 << 10, 2 * len(content))):
        content += more
    return content


def _with_content(path: str) -> tuple[str, bytes | None]:
    try:
        return path, read_file(path)
    except FileNotFoundError:  # another process has set it aside
        return path, None


def _waits() -> int:
    """How often this process has blocked so far: its voluntary context switches.

    That tells slow storage from a busy processor, which elapsed time would not.
    """
    return resource.getrusage(resource.RUSAGE_SELF).ru_nvcsw


def read_files(paths: Iterable[str]) -> Iterator[tuple[str, bytes | None]]:
    """Yields each path in order with its content, or with None if the file is gone."""
    return map_files(_with_content, paths)


def map_files(visit: Callable[[File], T], files: Iterable[File]) -> Iterator[T]:
    """Like `map`, for a function that may have to wait for storage.

    Threads hide the latency of a network file system, but slow down reads from memory. So a small
    chunk is visited without them, and only if most of its visits block do threads take the next,
    larger chunk.
    """
    files, waiting = iter(files), False
    while chunk := list(islice(files, _CHUNK * (16 if waiting else 1))):
        if waiting:
            from concurrent.futures import ThreadPoolExecutor

            with ThreadPoolExecutor(_THREADS) as pool:
                shares = [chunk[at : at + 16] for at in range(0, len(chunk), 16)]
                visited = pool.map(lambda share: [*map(visit, share)], shares)
                results = [result for share in visited for result in share]
            waiting = False
        else:
            before = _waits()
            results = [*map(visit, chunk)]
            waiting = _waits() - before > len(chunk) // 2
        yield from results
