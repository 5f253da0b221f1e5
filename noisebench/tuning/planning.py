"""Turns a tuning file into a plan: loads its instances, and checks its space against them."""

from collections import Counter
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from noisebench.catalog.download import FetchProgress
from noisebench.experiment.planning.planner import PlannedGrid, plan_read_grid
from noisebench.experiment.planning.start_file import read_start
from noisebench.methods.base.params import SearchParams
from noisebench.parameters import ParamFault, parameters
from noisebench.tuning.candidates import Candidates
from noisebench.tuning.file import TuningFile
from noisebench.tuning.space import MOST_DRAWS, Choice, Point, random_points

_CHECKED_POINTS = 30  # valid ones, which must be able to run on the test instances too
_RATES = ("r_max", "r_min", "t_start", "t_end")
_UNLIKE_WEIGHTS = 10  # the ratio of mean weights from which no absolute rate suits both instances


@dataclass(frozen=True)
class PlannedTuning:
    """A tuning file that has been checked.

    Attributes:
        file: The file.
        grid: The plan of its instances and its budget, with no method.
        training: The positions of the distinct training instances in that plan.
        test: Those of the test instances.
        candidates: The settings so far.
        default: The number of the default setting among them, or None if that is not valid.
    """

    file: TuningFile
    grid: PlannedGrid
    training: list[int]
    test: list[int]
    candidates: Candidates
    default: int | None


def plan_tuning(
    path: Path, *, allow_external: bool = False, fetching: FetchProgress | None = None
) -> PlannedTuning:
    """Reads and checks a tuning file. The arguments and the errors are those of `plan_grid`."""
    file = TuningFile(path)
    grid = plan_read_grid(file, allow_external=allow_external, fetching=fetching)
    training, test = _separate(file, grid)
    _read_starts(file, grid)
    candidates = Candidates(file, grid.instance_cache, training)
    _check_space(file, candidates, training, test)
    point = candidates.default_point()
    fault = candidates.fault(point, [*training, *test])
    if fault and file.default:
        file.faults.add(file.line_of(None, "default"), f"the default is not valid: {fault[1]}")
    file.faults.raise_any()
    _warn_of_absolute_rates(file, grid)
    default = None if fault else candidates.admit(point)
    return PlannedTuning(file, grid, training, test, candidates, default)


def _separate(file: TuningFile, grid: PlannedGrid) -> tuple[list[int], list[int]]:
    """The distinct training and test instances. One that is both is noted as a fault."""
    infos = [planned.info for planned in grid.plan.instances]
    training: dict[str, int] = {}
    test: dict[str, int] = {}
    for found, block in zip((training, test), grid.plan.blocks, strict=True):
        for position in block.instances:
            found.setdefault(infos[position].fingerprint, position)
    for fingerprint in training.keys() & test.keys():
        one, other = training[fingerprint], test[fingerprint]
        alias = "" if infos[one].name == infos[other].name else f" {infos[one].name}"
        file.faults.add(
            grid.lines[other],
            f"the test instance {infos[other].name} is also the training instance{alias} on "
            f"{file.faults.place(grid.lines[one])}; a fair test needs others",
        )
    return list(training.values()), list(test.values())


def _read_starts(file: TuningFile, grid: PlannedGrid) -> None:
    """Puts the solution of each start file that the tuning names into the plan."""
    if not issubclass(file.method.params, SearchParams):
        return
    listed = file.space.get("start")
    starts = [*(listed.values if isinstance(listed, Choice) else ())]
    starts += [given["start"] for given in (file.fixed, file.default) if "start" in given]
    for start in starts:
        with file.faults.at(file.line_of("start")):
            for position, planned in enumerate(grid.plan.instances):
                instance = grid.instance_cache.fresh(position)
                if SearchParams(start=start).start_file(instance):
                    planned.starts[start] = read_start(start, file.folder, instance)


def _check_space(
    file: TuningFile, candidates: Candidates, training: list[int], test: list[int]
) -> None:
    """Notes a fault if no point is valid, or if a valid one cannot run on a test instance."""
    causes: Counter[str | None] = Counter()
    examples: dict[str | None, ParamFault] = {}
    valid: list[Point] = []
    for point in islice(random_points(file.space, file.counts["seed"]), MOST_DRAWS):
        if fault := candidates.fault(point, training):
            causes[fault[0]] += 1
            examples.setdefault(fault[0], fault)
        else:
            valid.append(point)
            if len(valid) == _CHECKED_POINTS:
                break
    if not valid:
        name, cause = examples[causes.most_common(1)[0][0]]
        tried = f"the space has no valid point, of {causes.total():,} tried"
        file.faults.add(file.line_of(name), f"{tried}: {cause}")
    elif fault := next(filter(None, (candidates.fault(point, test) for point in valid)), None):
        cause = f"a setting could not be tested: {fault[1]}"
        file.faults.add(file.line_of(fault[0], "test"), cause)


def _warn_of_absolute_rates(file: TuningFile, grid: PlannedGrid) -> None:
    """Warns if an absolute rate is tuned for instances whose weights differ widely."""
    rate = next((name for name in _RATES if name in file.space), None)
    scale = parameters(file.method.params).get("scale")
    if not rate or not scale or "calibrated" not in scale.choices or "scale" in file.space:
        return
    if file.fixed.get("scale", "absolute") == "absolute":
        positions = range(len(grid.plan.instances))
        weights = [grid.instance_cache.fresh(at).ordinary_weight() for at in positions]
        if max(weights) > _UNLIKE_WEIGHTS * min(weights):
            file.faults.warn(
                file.line_of(rate),
                f"{rate} is absolute, but the instances' mean weights range from "
                f"{min(weights):.3g} to {max(weights):.3g}; `params: {{scale: calibrated}}` and a "
                "range around 1 make it relative",
            )
