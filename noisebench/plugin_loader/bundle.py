"""A plug-in's text, read without running any of it."""

import hashlib
import os
import re
import sys
from collections.abc import Iterator
from importlib.machinery import PathFinder
from importlib.util import decode_source
from pathlib import Path

from msgspec import Struct

from noisebench.errors import InputError, did_you_mean

SUFFIXES = (".py", ".pyx")

# A pattern rather than a parser, since it must also read Cython. A false match costs only a rerun.
_IMPORT = re.compile(
    r"(?m)(?:^|[;:])[ \t]*(?:from[ \t]+(\w+)[\w. \t]*import|import[ \t]+([^#;\n]+))"
)


class Bundle(Struct, frozen=True):
    """The text of a plug-in file, and of the files beside it that it imports.

    A plan stores it, so the code that made a result outlives later edits.
    """

    path: str  # absolute
    texts: dict[str, str]  # by file name

    @property
    def digest(self) -> str:
        """A hash of the code, which enters run ids.

        Neither the folder, nor the file's name, nor its line ends change it.
        """
        own = os.path.basename(self.path)
        parts = sorted(("" if name == own else name, text) for name, text in self.texts.items())
        return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]


def read_bundle(file: str | os.PathLike[str]) -> Bundle:
    """Reads a .py or .pyx file and, in turn, the files beside it that it imports."""
    path = Path(os.path.abspath(os.path.expanduser(file)))
    if not path.is_file():
        near = [other.name for other in path.parent.glob("*.py*") if other.suffix in SUFFIXES]
        hint = did_you_mean(path.name, near)
        raise InputError(f"there is no plug-in file {path}{hint}")
    if path.suffix not in SUFFIXES:
        raise InputError("a plug-in must be a .py or a .pyx file", path)
    texts: dict[str, str] = {}
    waiting = [path]
    while waiting:
        if (source := waiting.pop()).name not in texts:
            texts[source.name] = _text_of(source)
            waiting += _imported(texts[source.name], path.parent)
    return Bundle(str(path), texts)


def is_taken(module: str, folder: str | Path) -> bool:
    """Whether the name is that of a library, which a file in the folder must not hide."""
    if module in sys.stdlib_module_names or module in ("noisebench", "__main__"):
        return True
    elsewhere = [entry for entry in sys.path if os.path.realpath(entry) != os.path.realpath(folder)]
    spec = PathFinder.find_spec(module, elsewhere)
    return spec is not None and spec.origin is not None and "-packages" in spec.origin


def _text_of(path: Path) -> str:
    try:
        return decode_source(path.read_bytes())
    except (SyntaxError, UnicodeError):
        raise InputError("this is not UTF-8 text, as Python needs", path) from None


def _imported(text: str, folder: Path) -> Iterator[Path]:
    """The files in the folder that the text's import statements name."""
    for origin, listed in _IMPORT.findall(text):
        for name in [origin] if origin else re.findall(r"(?:^|,)\s*(\w+)", listed):
            files = [file for suffix in SUFFIXES if (file := folder / (name + suffix)).is_file()]
            if files and not is_taken(name, folder):
                yield files[0]
