"""Imports modules from bundles, so that what runs is the text that was hashed."""

import linecache
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from types import ModuleType

from noisebench.errors import InputError
from noisebench.plugin_loader.bundle import Bundle, is_taken


class Importer(MetaPathFinder, Loader):
    """An import hook that serves modules from the text in bundles, not from their files.

    It stays in `sys.meta_path` until it is closed, since a plug-in's function may import when it is
    called.
    """

    def __init__(self) -> None:
        self._sources: dict[str, tuple[str, str]] = {}  # path and text, by module name
        self._displaced: dict[str, ModuleType] = {}
        sys.meta_path.insert(0, self)

    def load(self, bundle: Bundle) -> ModuleType:
        """Imports a bundle's main file, and makes its other files importable.

        Raises:
            InputError: If another bundle has a different file under the name of one of those.
        """
        folder, own = os.path.split(bundle.path)
        names = {file: os.path.splitext(file)[0] for file in bundle.texts}
        # No file can import a plug-in whose name is a library's or no identifier, so any will do.
        if not names[own].isidentifier() or is_taken(names[own], folder) or self._clashes(bundle):
            names[own] = re.sub(r"\W", "_", f"plugin_{names[own]}_{bundle.digest}", flags=re.ASCII)
        for file, name in names.items():
            path, text = os.path.join(folder, file), bundle.texts[file]
            if name not in self._sources and name in sys.modules:
                self._displaced[name] = sys.modules.pop(name)
            other, known = self._sources.setdefault(name, (path, text))
            if known != text:
                raise InputError(f"another plug-in has {other} under this name; rename one", path)
        return import_module(names[own])

    def _clashes(self, bundle: Bundle) -> bool:
        """Whether another text is already served under the name of the bundle's main file."""
        own = os.path.basename(bundle.path)
        known = self._sources.get(os.path.splitext(own)[0])
        return known is not None and known[1] != bundle.texts[own]

    def close(self) -> None:
        """Removes the hook and its modules, and restores the modules that those displaced."""
        sys.meta_path.remove(self)
        for name in self._sources:
            sys.modules.pop(name, None)
        sys.modules.update(self._displaced)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """The spec of a bundle's module, compiled first if it is Cython, or None for any other."""
        if name not in self._sources:
            return None
        file, text = self._sources[name]
        if file.endswith(".pyx"):
            from noisebench.plugin_loader.compile import compiled

            return spec_from_file_location(name, compiled(name, file, text))
        return spec_from_file_location(name, file, loader=self)

    def exec_module(self, module: ModuleType) -> None:
        """Runs a Python module's text from its bundle."""
        file, text = self._sources[module.__name__]
        # Tracebacks then quote this text, whatever has become of the file.
        linecache.cache[file] = len(text), None, text.splitlines(keepends=True), file
        exec(compile(text, file, "exec", dont_inherit=True), vars(module))
