"""Names of files that are not UTF-8, in the form that JSON and reports can hold.

Python gives each stray byte of such a name as a surrogate, which no UTF-8 text can contain. Its
stored form is the replacement character, followed by the byte's two hexadecimal digits.
"""

import os
import re
from typing import Any

_SURROGATE = re.compile(r"[\ud800-\udfff]")
_STORED_BYTE = re.compile(r"\ufffd([89A-F][0-9A-F])")


def storable(text: str) -> str:
    r"""The text without surrogates. Any other text is returned as it is.

    >>> storable("caf\udce9") == "caf\ufffdE9"
    True
    """
    return text if text.isascii() else _SURROGATE.sub(_stored_byte, text)


def _stored_byte(found: re.Match[str]) -> str:
    byte = ord(found[0]) - 0xDC00
    return f"\ufffd{byte:X}" if 0x80 <= byte <= 0xFF else "\ufffd"


def stored_path(text: str) -> str:
    """The path that a `storable` text stands for, unless a file has that very text for its name."""
    if "\ufffd" not in text or os.path.lexists(text):
        return text
    return _STORED_BYTE.sub(lambda found: chr(0xDC00 + int(found[1], 16)), text)


def as_json(data: Any) -> bytes:
    """The JSON of a struct or of plain data, in which each text is `storable`."""
    import msgspec

    try:
        return msgspec.json.encode(data)
    except UnicodeEncodeError:
        return msgspec.json.encode(_all_storable(msgspec.to_builtins(data)))


def _all_storable(data: Any) -> Any:
    if isinstance(data, dict):
        return {_all_storable(key): _all_storable(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return list(map(_all_storable, data))
    return storable(data) if isinstance(data, str) else data
