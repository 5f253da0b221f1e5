"""The path under which pickles of format 1, such as those of queued Slurm jobs, name `Ballots`."""

from noisebench.problems.lop.ballots import Ballots

__all__ = ["Ballots"]
