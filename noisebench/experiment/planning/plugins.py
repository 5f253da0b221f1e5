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
    """Makes the files that --plugin names the only ones in force.

    No --allow-external is needed: to name a file on the command line is to consent to it.
    """
    use_plugins(list(map(read_bundle, files)))


def add_plugin(bundle: Bundle) -> None:
    """Runs a plug-in, and adds it to those in force.

    Raises:
        InputError: If it fails to load, or defines a name that is taken. It is then left out.
    """
    activate(bundle, lambda: (added_methods(installed=False), problems_in_files()))
