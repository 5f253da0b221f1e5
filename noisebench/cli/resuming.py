"""Says what is kept and how to go on, when `run` or `tune` is stopped."""

import os
import re
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from noisebench.errors import InputError
from noisebench.messages import harmless, say


@contextmanager
def saying_how_to_resume(kept: Callable[[], str]) -> Iterator[None]:
    """A context that adds the command to resume to an interruption or a failed write.

    Args:
        kept: Gives the words that say which runs are kept by then.
    """
    try:
        yield
    except KeyboardInterrupt:
        say(f"stopped: {kept()}. To resume: {_resume_command()}")
        raise
    except OSError as error:
        if error.filename is None:
            raise
        cause = f"cannot write: {error.strerror}; {kept()}. To resume: {_resume_command()}"
        raise InputError(cause, error.filename) from None


def _resume_command() -> str:
    """The command that goes on from here: this one without --force, which would start over."""
    return " ".join(["noisebench", *(_quoted(word) for word in sys.argv[1:] if word != "--force")])


def _quoted(word: str) -> str:
    """A word for a shell, in a form that needs no control character to be printed."""
    if harmless(word, keep="") == word:
        return shlex.quote(word)
    spelled = re.sub(rb"[^\w./-]", lambda byte: b"\\x%02x" % ord(byte[0]), os.fsencode(word))
    return f"$'{spelled.decode()}'"
