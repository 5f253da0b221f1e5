"""Reads and writes instance and solution files. Each format has a module or a package."""

from noisebench.formats.instances import read_instance, standard_suffix, write_instance
from noisebench.formats.solutions.read import read_solution
from noisebench.formats.solutions.write import write_solution

__all__ = ["read_instance", "read_solution", "standard_suffix", "write_instance", "write_solution"]
