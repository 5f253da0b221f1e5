"""The sources of a study, and the filters that choose among its runs."""

from fnmatch import fnmatchcase
from pathlib import Path

from noisebench.errors import InputError, suggestion


class Selection:
    """The sources that a command reads, and the filters that choose among their runs.

    A run is chosen if it meets one filter of each kind that was given.

    Args:
        sources: Results folders, grid files or packs.
        results: The folder of a grid's results, if not the usual one.
        filters: Names or patterns for some of the kinds "instance", "method" and "budget".
    """

    def __init__(
        self,
        sources: tuple[Path, ...],
        results: Path | None,
        filters: dict[str, tuple[str, ...]],
    ) -> None:
        self.sources = sources
        self.results = results
        self.filters = filters
        self._seen: dict[str, dict[tuple[str, ...], bool]] = {kind: {} for kind in filters}

    @property
    def title(self) -> str:
        """The title of a report: the names of the sources."""
        return ", ".join(source.resolve().name for source in self.sources)

    def wants(self, instance: str, label: str, budget: str, method: str | None = None) -> bool:
        """Whether the filters choose a run. It also notes the names, for `require_matches`.

        A method filter may match the label or the method's name. For a run without a record that
        name may be unknown. It is then taken from the label, which starts with it unless the grid
        chose another.
        """
        names = {
            "instance": (instance,),
            "method": (label, method or label.partition("(")[0]),
            "budget": (budget,),
        }
        # Every filter sees every run, so that one which meets none can be told.
        met = [self._meets(kind, names[kind]) for kind in self.filters]
        return all(met)

    def require_matches(self, found: bool) -> None:
        """Raises InputError if a filter met no run, or if no run was `found` at all.

        Call it after `wants` has seen every run.
        """
        if any(self._seen.values()):
            for kind, patterns in self.filters.items():
                for pattern in patterns:
                    if not any(_matches(kind, names, pattern) for names in self._seen[kind]):
                        known = sorted({name for names in self._seen[kind] for name in names})
                        raise InputError(
                            f"no run has the {kind} {pattern!r}{suggestion(pattern, known)}"
                        )
            if not found:
                raise InputError("no run meets all the filters at once")
        if not found:
            raise InputError("holds no results", ", ".join(map(str, self.sources)))

    def _meets(self, kind: str, names: tuple[str, ...]) -> bool:
        seen = self._seen[kind]
        if names not in seen:
            seen[names] = any(_matches(kind, names, pattern) for pattern in self.filters[kind])
        return seen[names]


def _matches(kind: str, names: tuple[str, ...], pattern: str) -> bool:
    """Whether one of the names fits a pattern. A budget also matches its other spellings."""
    if any(name == pattern or fnmatchcase(name, pattern) for name in names):
        return True
    if kind != "budget" or "*" in pattern:
        return False
    from noisebench.experiment.plan.budget import parse_budget

    return parse_budget(names[0]).key == parse_budget(pattern).key
