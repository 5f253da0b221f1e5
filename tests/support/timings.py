"""Made-up records with made-up times, for tests of the check of speed."""

from msgspec.structs import replace

from noisebench.experiment.record import Yardstick
from tests.support.studies import runs


def timed(seconds, machine=(1, 1, 1), *, seeds=8, readings=None, simd="none", **fields):
    """Runs of about so many seconds, on a machine with these factors for the yardstick's times.

    They share so many `readings` of the yardstick. By default each has its own.
    """
    records = runs([7] * seeds, **fields)
    for record in records:
        drift = 1 + record.seed % (readings or seeds) / 1e4
        record.cpu_seconds = seconds * (1 + record.seed / 1000)
        record.yardstick = Yardstick(*(round(1e-4 * factor * drift, 9) for factor in machine))
        record.environment = replace(record.environment, simd=simd)
    return records
