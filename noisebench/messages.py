"""The one place where messages are printed, so that no name in them can act on a terminal."""

import re
import sys
from contextlib import suppress

# Joiners and other invisible parts of a name are not among these. The characters that can reverse
# the direction of the rest of a line are, and so are the surrogates that stand for stray bytes.
CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def harmless(text: str, keep: str = "\n\t") -> str:
    r"""The text with its control characters spelled out, but for those in `keep`.

    A byte of a file's name that is not UTF-8 is spelled as that byte.

    >>> print(harmless("a\x1b[2J\r\ncaf\udce9"))
    a\x1b[2J
    caf\xe9
    """

    def spelled(found: re.Match[str]) -> str:
        if found[0] in keep:
            return found[0]
        return ascii(found[0])[1:-1].replace("udc", "x" if found[0] >= "\udc80" else "udc")

    return CONTROLS.sub(spelled, text.replace("\r\n", "\n") if "\n" in keep else text)


def say(message: object, *, err: bool = True) -> None:
    """Prints a message of one or more lines on standard error, or else on standard output."""
    if stream := sys.stderr if err else sys.stdout:
        encoding = stream.encoding or "utf-8"
        text = harmless(str(message)).encode(encoding, "backslashreplace").decode(encoding)
        stream.write(f"{text}\n")
        stream.flush()


def say_if_possible(message: object) -> None:
    """Prints a message on standard error, unless that fails. The work matters more than its log."""
    with suppress(OSError):
        say(message)
