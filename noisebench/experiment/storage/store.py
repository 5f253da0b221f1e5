"""The folder of a study: one file a run under runs/, and each grid's plan under plans/."""

import hashlib
import os
import re
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import msgspec

from noisebench.atomic_write import remove_if_abandoned, write_whole
from noisebench.experiment.plan.consistency import inconsistencies
from noisebench.experiment.plan.plan import PLAN_FORMAT, Plan, PlannedRun, digest
from noisebench.experiment.record import Record, is_unsolved
from noisebench.experiment.storage.codec import (
    DamagedFileError,
    OnDamage,
    decode,
    encode_record,
    read_record,
    warn_and_skip,
)
from noisebench.file_names import as_json, stored_path
from noisebench.plugin_loader.bundle import Bundle

CROWDED = 10_000  # entries in one folder, beyond which shared file systems slow down


def safe_name(name: str) -> str:
    """The name itself if it is harmless as a file name, else a likeness of it with a hash.

    >>> safe_name("kroA100"), safe_name("../a b")
    ('kroA100', 'a_b-2c2c791a')
    """
    if re.fullmatch(r"\w([\w.,=+()-]*[\w)])?", name) and len(name.encode()) <= 120:
        return name
    likeness = re.sub(r"[^\w=-]+", "_", name).strip("_-")[:48]
    tag = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:8]
    return f"{likeness}-{tag}".lstrip("-")


def default_folder(name: str) -> Path:
    """The results folder of the grid with this name: results/<name>, made safe if need be."""
    plain = name.isprintable() and "/" not in name and not name.startswith(".") and len(name) < 60
    return Path("results", name if plain else safe_name(name))


def study_folders(folder: Path) -> list[Path]:
    """The results folders at a path: the folder itself if `run` wrote it, else those inside it."""
    if (folder / "runs").is_dir() or (folder / "plans").is_dir():
        return [folder]
    inside = sorted(path for path in folder.glob("[!.]*") if not path.is_symlink())
    return [study for path in inside if path.is_dir() for study in study_folders(path)]


def result_files(folder: str | Path, *, clean_up: bool = False) -> Iterator[tuple[str, str]]:
    """The folder and the stem of each JSON file under a folder, at any depth.

    With `clean_up`, the temporary files that killed writers left are deleted on the way.
    """
    try:
        with os.scandir(folder) as listing:
            is_folder = {entry.name: entry.is_dir() for entry in listing}
    except (FileNotFoundError, NotADirectoryError):
        return
    here = os.fspath(folder)
    for name in sorted(is_folder):
        if name[0] == ".":
            if clean_up:
                remove_if_abandoned(f"{here}/{name}")
        elif is_folder[name]:
            yield from result_files(f"{here}/{name}", clean_up=clean_up)
        elif name.endswith(".json"):
            yield here, name[:-5]


def read_plan(path: Path) -> Plan:
    """The plan in a file. It raises what `codec.decode` does, also if it contradicts itself."""
    plan = decode(path.read_bytes(), msgspec.json.Decoder(Plan), PLAN_FORMAT, path)
    for fault in inconsistencies(plan):
        raise DamagedFileError(f"damaged ({fault})", path)
    plan.folder, plan.file = stored_path(plan.folder), plan.file and stored_path(plan.file)
    plan.plugins = list(map(_with_true_path, plan.plugins))
    return plan


def _with_true_path(bundle: Bundle) -> Bundle:
    """A stored plug-in under its own path, which may not be UTF-8."""
    path = stored_path(bundle.path)
    own = {os.path.basename(bundle.path): os.path.basename(path)}
    return Bundle(path, {own.get(name, name): text for name, text in bundle.texts.items()})


def plan_named(plans: Sequence[Plan], name: str) -> Plan | None:
    """The plan of a grid among a folder's plans, or else the newest: the grid may be renamed."""
    return next((plan for plan in plans if plan.name == name), plans[0] if plans else None)


class Store:
    """A results folder, which need not exist yet. Several processes may write to it at once."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.runs = folder / "runs"
        # The training runs of `tune` have a results folder of their own, which a report omits.
        self.training = folder / "training"

    def index(self, *, clean_up: bool = False) -> dict[str, str]:
        """The folder of each stored run, by id. A run is found wherever it lies under runs/."""
        index: dict[str, str] = {}
        for folder, id in result_files(self.runs, clean_up=clean_up):
            # Renaming an instance under a running job can leave two copies: take a good one.
            if id not in index or not is_finished(f"{index[id]}/{id}.json"):
                index[id] = folder
        return index

    def plans(self, on_damage: OnDamage = warn_and_skip) -> list[Plan]:
        """The latest plan of each grid that was run into this folder, newest first."""
        plans = []
        for path in sorted(self.folder.glob("plans/[!.]*.json")):
            try:
                plans.append(read_plan(path))
            except DamagedFileError as error:
                on_damage(DamagedFileError(f"{error.cause}; `run` writes it again", path))
        return sorted(plans, key=lambda plan: -plan.created)

    def keep_plan(self, plan: Plan) -> None:
        """Makes the plan's labels and names the ones under which this folder is reported."""
        newest = self.plans(lambda _: None)[:1]
        if newest and msgspec.structs.replace(newest[0], created=plan.created) == plan:
            return
        created = max([time.time(), *(other.created + 0.001 for other in newest)])
        content = as_json(msgspec.structs.replace(plan, created=created))
        try:
            write_whole(self.folder / "plans" / f"{safe_name(plan.name)}.json", content)
        except OSError:
            # A finished study in a read-only folder can still be resumed after an upgrade.
            if not newest or _undated(newest[0]) != _undated(plan):
                raise

    def set_aside(self, path: str) -> Path:
        """Moves a damaged file out of the results."""
        target = self.folder / "damaged" / f"{Path(path).name}.{os.urandom(3).hex()}"
        target.parent.mkdir(exist_ok=True)
        with suppress(FileNotFoundError):  # another process was quicker
            os.replace(path, target)
        return target


def _undated(plan: Plan) -> Plan:
    """The plan without the fields that say when, and with which code, it was run."""
    return msgspec.structs.replace(plan, created=0.0, code="", outdated_before="")


class FolderLayout(msgspec.Struct):
    """Where a plan's new files go, relative to runs/, so that no folder grows crowded."""

    folders: list[str]  # for each instance
    digits: list[int]  # how many of an id's first digits name a further level

    @classmethod
    def of(
        cls, plan: Plan, runs: Sequence[PlannedRun], store: Store, index: Mapping[str, str]
    ) -> "FolderLayout":
        """The layout for a plan's runs, given the `Store.index` of what the folder holds.

        It stays the same while the runs are made, so a process that joins in finds the same paths.
        """
        folders = [safe_name(instance.info.name) for instance in plan.instances]
        if len(folders) > CROWDED:
            folders = [f"{digest(folder)[:2]}/{folder}" for folder in folders]
        present = Counter(index.values())
        tops = [f"{store.runs}/{folder}" for folder in folders]
        others = Counter(
            run.cell.instance for run in runs if index.get(run.id) != tops[run.cell.instance]
        )
        digits = []
        for position, top in enumerate(tops):
            fits = present[top] + others[position] <= CROWDED
            digits.append(0 if fits else 2 if others[position] <= 200 * CROWDED else 3)
        return cls(folders, digits)

    def path(self, run: PlannedRun, store: Store, index: Mapping[str, str]) -> str:
        """The file of a run: where the index has it already, or else where the layout puts it."""
        folder = index.get(run.id)
        if folder is None:
            folder = f"{store.runs}/{self.folders[run.cell.instance]}"
            if digits := self.digits[run.cell.instance]:
                folder = f"{folder}/{run.id[:digits]}"
        return f"{folder}/{run.id}.json"


def is_finished(path: str) -> bool:
    """Whether a file exists and holds a run that succeeded, or that found no valid solution."""
    try:
        record = read_record(path)
    except (FileNotFoundError, DamagedFileError):
        return False
    return record.status == "ok" or is_unsolved(record)


def save(record: Record, path: str) -> None:
    """Stores a record, whole or not at all.

    A breakdown never replaces a finished run. Nothing replaces a file of a newer format: that
    raises InputError.
    """
    if (
        not os.access(path, os.F_OK)
        or not is_finished(path)
        or record.status == "ok"
        or is_unsolved(record)
    ):
        write_whole(path, encode_record(record))
