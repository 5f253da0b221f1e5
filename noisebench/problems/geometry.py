"""The path under which pickles of format 1, such as those of queued Slurm jobs, name `Geometry`."""

from noisebench.problems.tsp.geometry import Geometry

__all__ = ["Geometry"]
