"""What a reader must know before trusting a comparison."""

from collections.abc import Iterable, Iterator, Sequence

from noisebench.analysis.cells import Cell, grouped


def caveats_of(cells: Sequence[Cell]) -> list[str]:
    """A sentence for each reason to doubt a comparison of these cells."""
    checks = (_revisions, _settings, _processors, _namesakes, _aliases, _references)
    return [caveat for check in checks for caveat in check(cells)]


def listed(names: Iterable[object], most: int = 5) -> str:
    """Names as an English list. A long one shows `most` of them, and counts the rest.

    >>> listed("abc"), listed("abcde", most=2)
    ('a, b and c', 'a, b and 3 more')
    """
    words = [str(name) for name in names]
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _revisions(cells: Sequence[Cell]) -> Iterator[str]:
    """Warns of a method whose runs come from several of its revisions."""
    used = sorted({(run.method.name, run.method.revision) for cell in cells for run in cell.runs})
    for name, pairs in grouped(used, lambda pair: pair[0]).items():
        if len(pairs) > 1:
            revisions = listed(revision for _, revision in pairs)
            yield f"The runs of {name} mix revisions {revisions}, which give different results."


def _settings(cells: Sequence[Cell]) -> Iterator[str]:
    """Warns of a label under which one cell pools different methods or parameters."""

    def mixed(cell: Cell) -> bool:
        first = cell.runs[0].method
        return any(
            (r.method.name, r.method.params) != (first.name, first.params) for r in cell.runs
        )

    for label, group in grouped(
        (c for c in cells if c.runs and mixed(c)), lambda c: c.label
    ).items():
        where = listed(dict.fromkeys(cell.instance.name for cell in group))
        yield (
            f"The label {label} pools runs with different parameters on {where}. "
            "Report the grid file to see only its own runs."
        )


def _processors(cells: Sequence[Cell]) -> Iterator[str]:
    """Warns if budgets in time ran on different processors."""
    timed = (cell for cell in cells if cell.budget_group.unit == "seconds")
    processors = sorted({run.environment.cpu for cell in timed for run in cell.runs})
    if len(processors) > 1:
        yield (
            "Time budgets ran on different processors, so they buy unequal work: "
            f"{listed(processors)}."
        )


def _namesakes(cells: Sequence[Cell]) -> Iterator[str]:
    """Warns of different instances that share a name."""
    instances = dict.fromkeys(cell.instance for cell in cells)
    for name, group in grouped(instances, lambda instance: instance.info.name).items():
        if len(group) > 1:
            shown = listed(instance.name for instance in group)
            yield f"Different instances are named {name}; they are kept apart as {shown}."


def _aliases(cells: Sequence[Cell]) -> Iterator[str]:
    """Warns of one instance under several names."""
    instances = dict.fromkeys(cell.instance for cell in cells if cell.runs)
    for group in grouped(instances, lambda instance: instance.info.fingerprint).values():
        if len(group) > 1:
            yield (
                f"{listed(instance.name for instance in group)} are the same instance. Where their "
                "runs are the same too, a ranking counts them once."
            )


def _references(cells: Sequence[Cell]) -> Iterator[str]:
    """Warns of a reference value that is beaten."""
    for instance, group in grouped(cells, lambda cell: cell.instance).items():
        reference, known = instance.reference, instance.info.best_known
        if reference is None:
            continue
        best = min((cell.costs[0] for cell in group if cell.runs), default=None)
        if best is not None and best < instance.sign * reference:
            yield (
                f"On {instance.name} a run reached {instance.sign * best}, which beats the "
                f"{instance.reference_kind}, {reference}. Check that value and the distance rule."
            )
        if (
            known is not None
            and instance.cost(known) < instance.sign * reference
            and instance.reference_kind == "proved optimum"
        ):
            yield f"On {instance.name} the best known, {known}, beats the proved {reference}."
