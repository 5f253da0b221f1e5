"""Puts plug-in files in force: those of a grid, of a command line, or of stored plans."""

import os
from collections.abc import Iterable
from pathlib import Path

from noisebench.errors import InputError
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


def use_stored_plugins(source: Path) -> None:
    """Adds the code that made a folder's results. Of two versions, the newer plan's counts."""
    for bundle in stored_plugins(source):
        try:
            add_plugin(bundle)
        except InputError as error:
            if error.__cause__ is not None:  # not a clash, but code that does not run here
                raise


def stored_plugins(source: Path) -> list[Bundle]:
    """Those of a grid, or of the plans in a results folder or above a result file."""
    from noisebench.experiment.grid.file import Grid
    from noisebench.experiment.results.load import study_folders
    from noisebench.experiment.storage.pack import holds_records
    from noisebench.experiment.storage.store import Store

    if source.is_file() and not holds_records(source):
        return [bundle for bundle, _ in Grid(source).plugins]
    above = (up.parent for up in source.absolute().parents if up.name == "runs")
    folders = (source.is_dir() and study_folders(source)) or list(above)[:1]
    plans = [plan for folder in folders for plan in Store(folder).plans()]
    plans.sort(key=lambda plan: -plan.created)
    return list({b.digest: b for plan in plans for b in plan.plugins}.values())
