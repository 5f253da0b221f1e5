"""The verdict on a ranking, in words: which method is best, how surely, and on what terms."""

from collections.abc import Iterator, Sequence
from itertools import count

from noisebench.analysis.caveats import listed
from noisebench.analysis.comparisons import Comparison, Significance
from noisebench.analysis.fairness import overrun
from noisebench.analysis.rankings import MethodResults, Ranking
from noisebench.analysis.significance.signed_rank import smallest_p
from noisebench.plurals import counted
from noisebench.reporting.numbers import fixed, p_equals, percent


def scope(ranking: Ranking) -> str:
    """The budget and the instances of a ranking, in words, as in "1000NS on 12 tsp instances"."""
    names = [instance.name for instance in ranking.instances]
    where = listed(names) if len(names) <= 3 else counted(len(names), f"{ranking.problem} instance")
    return f"{ranking.budget_group.words} on {where}"


def verdict(ranking: Ranking) -> str:
    """The whole verdict: the `headline`, and then its `qualifications`."""
    return " ".join([headline(ranking), *qualifications(ranking)])


def headline(ranking: Ranking) -> str:
    """The sentences that say which method is best, by how much, and how surely."""
    if _is_too_early(ranking):
        methods = len(ranking.entries) + len(ranking.unranked)
        instances = len(ranking.instances) + len(ranking.left_out)
        return (
            f"At {ranking.budget_group.words}, too many runs are missing for a verdict on the "
            f"{ranking.problem} instances: only {len(ranking.entries)} of "
            f"{counted(methods, 'method')} can be ranked, on {len(ranking.instances)} of "
            f"{counted(instances, 'instance')}."
        )
    opening = f"{'So far, at' if ranking.missing else 'At'} {scope(ranking)}, {_order(ranking)}"
    if ranking.control is not None and ranking.comparisons:
        return " ".join([opening, *_contradiction(ranking), *_against_control(ranking)])
    if len(ranking.entries) == 1 or _tied(ranking):
        return " ".join([opening, *_contradiction(ranking)])
    return " ".join([opening, _on_these(ranking), *_on_others(ranking)])


def qualifications(ranking: Ranking) -> list[str]:
    """What a reader must know beside the headline, a sentence each."""
    if _is_too_early(ranking):
        return []
    return [*_failures(ranking), *ranking.unequal_terms, *_basis(ranking), *_omissions(ranking)]


def _is_too_early(ranking: Ranking) -> bool:
    """Whether runs are missing, and no two methods yet have results on every instance."""
    return bool(ranking.missing and ranking.left_out)


def _tied(ranking: Ranking) -> list[str]:
    """The labels of the other methods that are level with the leader."""
    leader, *others = ranking.entries
    return [entry.label for entry in others if entry.score == leader.score]


def _order(ranking: Ranking) -> str:
    """The end of the first sentence. It calls a method best only if nothing speaks against that."""
    leader, *others = ranking.entries
    if not others:
        return f"{leader.label} is the only method{_score(ranking)}."
    tied = _tied(ranking)
    first = f"{listed([leader.label, *tied])} rank{'' if tied else 's'} first"
    if leader.failed:
        return f"no method is best, since each has failed runs; {first}."
    among = f" of the {len(ranking.entries)} that can be ranked" if ranking.unranked else ""
    if tied and _is_in_doubt(ranking):
        return f"{first}{among}{_score(ranking)}."
    if tied:
        return f"{listed([leader.label, *tied])} tie for best{among}{_score(ranking)}."
    second, lead = others[0], "ahead"
    if not (ranking.by_rank or second.failed):
        lead = f"{percent((second.mean_gap or 0) - (leader.mean_gap or 0))} points ahead"
    rest = f"{among}{_score(ranking)}, {lead} of {second.label}"
    if any(map(overrun, leader.cells)):
        return f"{leader.label} ranks first{rest}, but it overran its budget."
    return f"{leader.label} {'ranks first' if _is_in_doubt(ranking) else 'is best'}{rest}."


def _is_in_doubt(ranking: Ranking) -> bool:
    """Whether a method in first place lacks runs or overran, or the leader loses a test of runs."""
    leader = ranking.entries[0]
    first = [entry for entry in ranking.entries if entry.score == leader.score]
    against_control = ranking.comparisons.get(leader.label)
    return bool(
        any(entry.missing or any(map(overrun, entry.cells)) for entry in first)
        or _beating_the_leader(ranking)
        or (against_control and against_control.these.direction > 0)
    )


def _score(ranking: Ranking) -> str:
    """The clause that gives the leader's mean gap, or its mean rank if that decides."""
    leader = ranking.entries[0]
    if ranking.by_rank and len(ranking.entries) > 1:
        return f", with a mean rank of {fixed(leader.mean_rank, 2)}"
    if leader.mean_gap is None:
        return ""
    found = [instance.reference_kind == "best found" for instance in ranking.instances]
    to = " to the best found" if all(found) else " to the best known or found" if any(found) else ""
    return f", with a mean gap of {percent(leader.mean_gap)}%{to}"


def _beating_the_leader(ranking: Ranking) -> list[tuple[str, Significance]]:
    """The ranked methods whose runs are significantly better than the leader's, with the tests."""
    tests = [(entry.label, ranking.with_leader[entry.label].these) for entry in ranking.entries[1:]]
    return [(label, test) for label, test in tests if test.direction < 0]


def _contradiction(ranking: Ranking) -> list[str]:
    """The sentence that a rival's runs are significantly better than the leader's, if any are."""
    where = "{}, by {}".format(*_test_of_these(ranking))
    return [
        f"Yet run for run {label} wins significantly more often ({p_equals(test.p_value)}) {where}."
        for label, test in _beating_the_leader(ranking)[:1]
    ]


def _test_of_these(ranking: Ranking) -> tuple[str, str]:
    """Where the test of runs applies, and its name."""
    if len(ranking.instances) == 1:
        return "on this instance", "the rank-sum test"
    return "on these instances", "van Elteren's test"


def _on_these(ranking: Ranking) -> str:
    """The sentence on whether the leader's lead is significant on these instances."""
    tests = [(entry.label, ranking.comparisons[entry.label].these) for entry in ranking.entries[1:]]
    where = "{}, by {}".format(*_test_of_these(ranking))
    if contradiction := _contradiction(ranking):
        return contradiction[0]
    test = tests[0][1]
    close = [label for label, other in tests if not other.significant]
    if not test.decidable:
        return "There are too few seeds to tell whether that is significant."
    if not test.significant:
        beaten = len(tests) - len(close)
        rest = f", but its lead over {beaten} of the {len(tests)} others is" if beaten else ""
        return f"The difference is not significant ({p_equals(test.p_value)}) {where}{rest}."
    rest = f", but its lead over {listed(close)} is not" if close else ""
    return f"The difference is significant ({p_equals(test.p_value)}) {where}{rest}."


def _on_others(ranking: Ranking) -> Iterator[str]:
    """The sentence on whether the lead over the second would hold on other instances."""
    second = ranking.entries[1].label
    comparison = ranking.comparisons[second]
    if (test := comparison.others) is None:
        return
    if not test.decidable:
        yield _too_few_instances(comparison, ranking.alpha)
        return
    outcome = {
        1: f"its lead over {second} is significant",
        0: f"its lead over {second} is not significant",
        -1: f"{second} is significantly better",
    }[test.direction]
    yield f"For others like them, {outcome} ({p_equals(test.p_value)}), by Wilcoxon's signed ranks."


def _too_few_instances(comparison: Comparison, alpha: float) -> str:
    needed = next(n for n in count(2) if smallest_p(n) * comparison.family <= alpha)
    return f"To tell for others like them, Wilcoxon's signed ranks would need {needed} instances."


def _against_control(ranking: Ranking) -> Iterator[str]:
    """The sentences on which methods are better than the control, and which worse."""
    methods = [*ranking.entries, *ranking.unranked]
    tested = [ranking.comparisons[m.label] for m in methods if m.label in ranking.comparisons]
    where, name = _test_of_these(ranking)
    outcomes = _outcomes([(each.second, each.these) for each in tested], "seeds")
    yield f"Against the control {ranking.control} {where}, by {name}: {outcomes}."
    others = [(each.second, each.others) for each in tested if each.others]
    if any(test.decidable for _, test in others):
        yield f"For others like them, by Wilcoxon's signed ranks: {_outcomes(others, 'instances')}."
    elif others:
        yield _too_few_instances(tested[0], ranking.alpha)


def _outcomes(tests: Sequence[tuple[str, Significance]], sample: str) -> str:
    """The methods grouped by the outcomes of their tests, which count `sample`, as clauses."""
    words = {-1: "significantly better", 1: "significantly worse", 0: "not significantly different"}
    clauses = []
    for direction, outcome in words.items():
        names = [
            f"{label} ({p_equals(test.p_value)})"
            for label, test in tests
            if test.decidable and test.direction == direction
        ]
        if names:
            clauses.append(f"{listed(names)} {'are' if names[1:] else 'is'} {outcome}")
    if undecidable := [label for label, test in tests if not test.decidable]:
        clauses.append(f"there are too few {sample} to tell for {listed(undecidable)}")
    return "; ".join(clauses)


def _failures(ranking: Ranking) -> Iterator[str]:
    counts = [
        f"{method.label} failed {method.failed:,} of {counted(method.attempts, 'run')}"
        for method in [*ranking.entries, *ranking.unranked]
        if method.failed
    ]
    if counts:
        yield f"Failed runs rank below all finished ones: {listed(counts, most=3)}."
    leader = ranking.entries[0]
    if leader.missing and ranking.entries[1:]:
        planned = counted(leader.missing + leader.attempts, "run")
        yield f"{leader.label} lacks {leader.missing:,} of its {planned}, which may be its worst."


def _basis(ranking: Ranking) -> Iterator[str]:
    """Says if the order is by mean rank, or if by mean rank it would have another leader."""
    leader, *others = ranking.entries
    if not others:
        return
    if ranking.by_rank:
        zeros = listed((each.name for each in ranking.instances if each.reference == 0), most=3)
        yield f"The order is by mean rank: the reference of {zeros} is 0, which gives no gaps."
    elif leader.mean_rank > (rival := min(others, key=lambda entry: entry.mean_rank)).mean_rank:
        ranks = f"{fixed(rival.mean_rank, 2)} against {fixed(leader.mean_rank, 2)}"
        yield f"By mean rank {rival.label} would be first, with {ranks}."


def _omissions(ranking: Ranking) -> Iterator[str]:
    """Names the methods and the instances that the ranking leaves out."""
    total, leader = len(ranking.instances), ranking.entries[0]
    if ranking.unranked:
        names = listed((f"{m.label} ({len(m.cells)} of {total})" for m in ranking.unranked), most=3)
        yield f"Not ranked, for want of results on every instance: {names}."
    ahead = [method.label for method in ranking.unranked if _is_ahead(method, leader)]
    if ahead:
        verb = "are" if ahead[1:] else "is"
        yield f"On the instances that they share, {listed(ahead)} {verb} ahead of {leader.label}."
    if ranking.left_out:
        names = listed((instance.name for instance in ranking.left_out), most=3)
        yield f"Left out, since a ranked method has no results there: {names}."


def _is_ahead(method: MethodResults, leader: MethodResults) -> bool:
    """Whether a method has no failures, and a lower mean gap than the leader on its instances."""
    own = {cell.instance for cell in method.cells}
    if not own or method.failed or method.mean_gap is None:
        return False
    there = MethodResults(leader.label, [cell for cell in leader.cells if cell.instance in own])
    return there.mean_gap is None or method.mean_gap < there.mean_gap
