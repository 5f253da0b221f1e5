"""What the tests of plug-ins and of the added problems share."""

import sys
from pathlib import Path

from noisebench.experiment.planning.plugins import use_files
from noisebench.methods.registry import all_methods
from noisebench.parameters import parameters

EXAMPLES = Path(__file__).parents[2] / "examples"
CRATES = {"path": "crates.txt", "problem": "knapsack"}
TRUST = "--allow-external"


def generic_methods():
    """The methods that claim to search any problem, each with the parameters that it requires."""
    return {
        name: {"sigma": 1} if "sigma" in parameters(method.params) else {}
        for name, method in all_methods().items()
        if method.problems is None and not method.needs_time and not method.runs_programs
    }


def module_of(file):
    """Puts a plug-in file in force, alone, and returns its module."""
    use_files([file])
    return sys.modules[Path(file).stem]


def rewrite(file, old, new):
    """Replaces a text in a file, which must hold it."""
    text = Path(file).read_text()
    assert old in text
    Path(file).write_text(text.replace(old, new))
