"""Reads many small files, quickly both from memory and over a network."""

import os
import resource
from collections.abc import Iterable, Iterator
from itertools import islice

_CHUNK = 64  # files that are read before deciding whether threads would help
_THREADS = 16


def read_file(path: str | os.PathLike[str]) -> bytes:
    """The content of a file, read with as little overhead as Python allows."""
    descriptor = os.open(path, os.O_RDONLY)  # `open` would take as long as the reading
    try:
        content = os.read(descriptor, 1 << 16)
        while more := os.read(descriptor, max(1 << 10, 2 * len(content))):
            content += more
        return content
    finally:
        os.close(descriptor)


def _read_if_there(path: str) -> bytes | None:
    try:
        return read_file(path)
    except FileNotFoundError:  # another process has set it aside
        return None


def _waits() -> int:
    """How often this process has blocked so far: its voluntary context switches.

    That tells slow storage from a busy processor, which elapsed time would not.
    """
    return resource.getrusage(resource.RUSAGE_SELF).ru_nvcsw


def read_files(paths: Iterable[str]) -> Iterator[tuple[str, bytes | None]]:
    """Yields each path in order with its content, or with None if the file is gone.

    Threads hide the latency of a network file system, but slow down reads from memory. So a small
    chunk is read without them, and only if most of its reads block do threads take the next, larger
    chunk.
    """
    paths, waiting = iter(paths), False
    while chunk := list(islice(paths, _CHUNK * (16 if waiting else 1))):
        if waiting:
            from concurrent.futures import ThreadPoolExecutor

            with ThreadPoolExecutor(_THREADS) as pool:
                shares = [chunk[at : at + 16] for at in range(0, len(chunk), 16)]
                read = pool.map(lambda share: [*map(_read_if_there, share)], shares)
                contents = [content for share in read for content in share]
            waiting = False
        else:
            before = _waits()
            contents = [*map(_read_if_there, chunk)]
            waiting = _waits() - before > len(chunk) // 2
        yield from zip(chunk, contents, strict=True)
