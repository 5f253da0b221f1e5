"""Turns what a user's code raises into a message that names its file and line."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from noisebench.errors import InputError

_PACKAGE = str(Path(__file__).parent.parent)


def described(error: BaseException) -> str:
    """The error, after the innermost place in code that is neither ours nor a library's."""
    if isinstance(error, SyntaxError) and error.filename:
        return f"{error.filename}:{error.lineno}: SyntaxError: {error.msg}"
    places = [
        f"{frame.filename}:{frame.lineno}: "
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith((_PACKAGE, "noisebench/", "<frozen"))
        if "/lib/python" not in frame.filename
    ]
    return f"{''.join(places[-1:])}{type(error).__name__}: {error}"


@contextmanager
def user_code_errors(doing: str, file: str | PathLike[str] | None = None) -> Iterator[None]:
    """Whatever the block raises becomes an InputError, unless it is an interruption."""
    try:
        yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"{doing}: {described(error)}", file) from error
