"""Turns what a user's code raises into a message that names its file and line."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from noisebench.errors import InputError

_PACKAGE = str(Path(__file__).parent.parent)


def described(error: BaseException) -> str:
    """An exception as a message, led by the innermost file and line that are the user's own."""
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
    """A context for calling a user's code, in which any exception becomes an InputError.

    An interruption passes, and so does an InputError. The original is kept as `__cause__`.

    Args:
        doing: The start of the message, such as "cannot load the plug-in".
        file: The file that the error is to name.
    """
    try:
        yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"{doing}: {described(error)}", file) from error
