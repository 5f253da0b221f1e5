"""What a report must know of the whole study, whichever of its runs the filters chose."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from noisebench.analysis.budgets import BudgetGroup, budget_group_of
from noisebench.experiment.record import MethodInfo, Record


@dataclass(frozen=True)
class StudyContext:
    """The methods and the grids of a whole study.

    Attributes:
        labels: Every label, so that a method's colour does not depend on the filters.
        methods: For an instance's fingerprint and a budget, the method under each label. A filter
            that keeps one setting of a sweep cannot hide that there were others.
        grids: The name and the text of each grid, as far as the sources hold them.
        damage: A message for each file, or line of a pack, that could not be read.
        planned: Whether the sources have plans, without which missing runs are not known.
        training: Whether some of the runs are those on which `tune` raced its candidates.
    """

    labels: frozenset[str]
    methods: Mapping[tuple[str, BudgetGroup], Mapping[str, MethodInfo]]
    grids: Sequence[tuple[str, str]]
    damage: Sequence[str] = ()
    planned: bool = False
    training: bool = False

    @classmethod
    def of(
        cls,
        records: Iterable[Record],
        planned_labels: Iterable[str] = (),
        grids: Sequence[tuple[str, str]] = (),
        damage: Sequence[str] = (),
        planned: bool = False,
        training: bool = False,
    ) -> "StudyContext":
        """The context of a study, from all its records and the labels of its missing runs."""
        methods: defaultdict[tuple[str, BudgetGroup], dict[str, MethodInfo]] = defaultdict(dict)
        previous = None
        for record in records:
            if (current := (record.instance, record.budget, record.method)) != previous:
                previous = current
                place = record.instance.fingerprint, budget_group_of(record.budget)
                methods[place][record.method.label] = record.method
        labels = frozenset(planned_labels).union(*methods.values())
        return cls(labels, dict(methods), grids, damage, planned, training)
