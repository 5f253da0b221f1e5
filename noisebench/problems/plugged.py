"""The path under which pickles of format 1, such as those of queued Slurm jobs, name `Plugged`."""

from noisebench.problems.user.instance import UserInstance

Plugged = UserInstance

__all__ = ["Plugged"]
