"""Puts plug-in files in force: those of a grid, of a command line, or of stored plans."""

import os
from collections.abc import Iterable

from noisebench.methods.registry import added_methods
from noisebench.plugin_loader import Bundle, activate, deactivate, read_bundle
from noisebench.problems.registry import problems_in_files

CONSENT = "if you trust it, add --allow-external"


def use_plugins(bundles: Iterable[Bundle]) -> None:
    """Makes these the only files in force."""
    deactivate()
    for bundle in bundles:
        add_plugin(bundle)


def use_files(files: Iterable[str | os.PathLike[str]]) -> None:
    """For --plugin. To name a file on the command line is to consent to it."""
    use_plugins(list(map(read_bundle, files)))


def add_plugin(bundle: Bundle) -> None:
    """A plug-in whose names clash with those in force is left out, with an error."""
    activate(bundle, lambda: (added_methods(installed=False), problems_in_files()))
