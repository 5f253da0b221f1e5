"""The `slurm` block, which flags of `run` can override."""

import math
import re
from typing import Annotated, Any

from msgspec import Meta, Struct
from msgspec.structs import fields as struct_fields

from noisebench.errors import InputError
from noisebench.experiment.grid.faults import Faults
from noisebench.experiment.grid.fields import known_fields, text_of, whole_number
from noisebench.experiment.grid.node import Node

# Options that decide what runs where, or by which a submission is found again.
_RESERVED = {
    "array": "tasks and concurrent",
    "cpus-per-task": "cpus",
    "time": "time",
    "mem": "memory",
    "partition": "partition",
    "account": "account",
    **dict.fromkeys(("job-name", "output", "error", "nodes", "ntasks", "ntasks-per-node"), ""),
}


class SlurmOptions(Struct, frozen=True, kw_only=True):
    """What a grid or the command line asks of Slurm. Times are in minutes, and memory in MB."""

    partition: Annotated[str | None, Meta(description="the partition to submit to")] = None
    account: Annotated[str | None, Meta(description="the account to charge")] = None
    time: Annotated[int | None, Meta(description="a task's limit: 90 (minutes), 2h")] = None
    memory: Annotated[int | None, Meta(description="a task's memory: 500 (MB), 4G")] = None
    cpus: Annotated[int, Meta(description="CPUs a task, each with one worker")] = 1
    tasks: Annotated[int | None, Meta(description="how many array tasks to use")] = None
    concurrent: Annotated[int | None, Meta(description="most tasks running at once")] = None
    setup: Annotated[tuple[str, ...], Meta(description="shell lines that start each task")] = ()
    extra: Annotated[dict[str, str | bool], Meta(description="further sbatch options")] = {}


def minutes(text: str) -> int:
    """A time limit in whole minutes, from a number with a unit or from one of sbatch's forms.

    >>> [minutes(text) for text in ("90", "90min", "1.5h", "1:30:00", "89:30", "0-1:30", "1-0")]
    [90, 90, 90, 90, 90, 90, 1440]
    """
    total = 0.0
    if match := re.fullmatch(r"(\d{1,9}\.?\d*) ?(s|m|min|h|d|)", text.lower()):
        total = float(match[1]) * {"s": 1 / 60, "h": 60, "d": 1440}.get(match[2], 1)
    elif match := re.fullmatch(r"(?:(\d{1,4})-)?(\d{1,6}(?::\d\d?){0,2})", text):
        parts = [int(part) for part in match[2].split(":")]
        units = (60, 1, 1 / 60) if match[1] or len(parts) == 3 else (1, 1 / 60)
        total = 1440 * int(match[1] or 0) + sum(p * u for p, u in zip(parts, units, strict=False))
    if total <= 0:
        raise InputError(f"time must be like 90 (minutes), 2h or 1:30:00, not {text!r}")
    return math.ceil(total)


def megabytes(text: str) -> int:
    """An amount of memory in whole megabytes, which is also the unit of a bare number.

    >>> [megabytes(text) for text in ("500", "500M", "4G", "1.5 GB")]
    [500, 500, 4096, 1536]
    """
    match = re.fullmatch(r"(\d{1,9}\.?\d*) ?(?:([MGT])(?:I?B)?)?", text.upper())
    if not match or not float(match[1]):
        raise InputError(f"memory must be like 500M or 4G, not {text!r}")
    return math.ceil(float(match[1]) * {"G": 1 << 10, "T": 1 << 20}.get(match[2], 1))


def word(key: str, text: str) -> str:
    """The text, provided that it is one word and so safe in an #SBATCH line. `key` names it."""
    if not re.fullmatch(r"[^\s\"'#]+", text):
        raise InputError(f"{key} must be one word, not {text!r}")
    return text


def sbatch_option(text: str) -> tuple[str, str | bool]:
    """The name and value of a further sbatch option. A flag has the value True.

    Options that noisebench sets itself are refused.

    >>> sbatch_option("--qos=long"), sbatch_option("exclusive")
    (('qos', 'long'), ('exclusive', True))
    """
    match = re.fullmatch(r"(?:--)?([a-z][\w-]+)(?:[= ](.+))?", text.strip())
    if not match:
        raise InputError(f"an sbatch option must be like qos=long or exclusive, not {text!r}")
    name = match[1].replace("_", "-")
    if name in _RESERVED:
        advice = f"; use {_RESERVED[name]}" if _RESERVED[name] else ""
        raise InputError(f"noisebench sets the sbatch option {name} itself{advice}")
    return name, match[2] or True


def read_slurm(node: Node, faults: Faults) -> SlurmOptions:
    """The options in a grid's `slurm` block. One that is at fault is noted and left out."""
    if not isinstance(node.value, dict):
        if node.value is not None:
            faults.add(node.line, f"slurm must be a mapping of options, not {node.shown()}")
        return SlurmOptions()
    fields = known_fields(node, [field.name for field in struct_fields(SlurmOptions)], faults)
    options: dict[str, Any] = {}
    for key, value in fields.items():
        with faults.at(value.line):
            if key in ("cpus", "tasks", "concurrent"):
                if (whole_number(value) or 0) < 1:
                    raise InputError(f"{key} must be a whole number ≥ 1, not {value.shown()}")
                options[key] = whole_number(value)
            elif key == "setup":
                lines = (
                    text_of({"a setup line": n}, "a setup line", faults) for n in value.items()
                )
                options[key] = tuple(filter(None, lines))
            elif key == "extra":
                options[key] = dict(map(sbatch_option, _extra_options(value)))
            elif text := text_of(fields, key, faults):
                convert = {"time": minutes, "memory": megabytes}.get(key)
                options[key] = convert(text) if convert else word(key, text)
    return SlurmOptions(**options)


def _extra_options(node: Node) -> list[str]:
    """The options under `extra`, a mapping or a list, as texts for `sbatch_option`."""
    values = node.value.values() if isinstance(node.value, dict) else node.items()
    if any(value.text is None for value in values):
        raise InputError("extra must be like {qos: long, exclusive: true} or [--qos=long]")
    if not isinstance(node.value, dict):
        return [item.text or "" for item in values]
    return [
        key if value.value in (None, "") or value.value is True else f"{key}={value.text}"
        for key, value in node.value.items()
        if value.value is not False
    ]
