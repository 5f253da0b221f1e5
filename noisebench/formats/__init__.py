"""Reads and writes instance and solution files. Each format has a module or a package."""

from typing import TYPE_CHECKING, Any

from noisebench.formats.instances import read_instance, standard_suffix, write_instance
from noisebench.formats.solutions.write import write_solution

if TYPE_CHECKING:
    from noisebench.formats.solutions.read import read_solution

__all__ = ["read_instance", "read_solution", "standard_suffix", "write_instance", "write_solution"]


def __getattr__(name: str) -> Any:
    """Imports `read_solution` on first use, since it needs the readers of tables."""
    if name != "read_solution":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from noisebench.formats.solutions.read import read_solution

    return read_solution
