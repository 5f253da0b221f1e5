"""Where a study's figures come from: the software, the processors, the methods and the seeds."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from noisebench.analysis.cells import Cell, natural_key
from noisebench.experiment.record import InstanceInfo, MethodInfo


@dataclass(frozen=True)
class Provenance:
    """What the records say of how they were made, failed ones included.

    Attributes:
        versions: The releases of noisebench that made the runs.
        processors: How many runs each processor made, with its vector code.
        period: When the first run started, and when the last did, in UTC. None without a run.
        seeds: Every seed, in order.
        methods: Each different setting and revision, by label.
        instances: The instances that have a record.
    """

    versions: list[str]
    processors: dict[str, int]
    period: tuple[str, str] | None
    seeds: list[int]
    methods: list[MethodInfo]
    instances: list[InstanceInfo]

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "Provenance":
        """The provenance of the runs in some cells."""
        records = [record for cell in cells for record in (*cell.runs, *cell.failures)]
        places = Counter((record.environment.cpu, record.environment.simd) for record in records)
        times = [record.environment.started for record in records]
        methods: dict[str, MethodInfo] = {}
        previous = None
        for record in records:
            if record.method != previous:
                previous = method = record.method
                identity = [method.label, method.name, method.revision, method.code, method.params]
                methods.setdefault(json.dumps(identity, sort_keys=True), method)
        return cls(
            versions=sorted({record.environment.version for record in records}, key=natural_key),
            processors={f"{cpu}, {simd}": runs for (cpu, simd), runs in places.most_common()},
            period=(min(times), max(times)) if times else None,
            seeds=sorted({record.seed for record in records}),
            methods=sorted(methods.values(), key=lambda m: (natural_key(m.label), m.revision)),
            instances=list(dict.fromkeys(cell.instance.info for cell in cells if cell.attempts)),
        )
