from itertools import combinations

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from benchmarks.error_rates import DISTRIBUTIONS, findings_on_others, ranking_of
from noisebench.analysis import comparisons
from noisebench.analysis.comparisons import Comparisons
from tests.support.studies import findings, runs

LABELS = "wxyz"


def holm(raw):
    return multipletests(raw, method="holm")[1]


@pytest.fixture(scope="module")
def samples():
    """Real values without ties, by method, instance and seed. The first method is the best."""
    random = np.random.default_rng(1)
    return 110 + random.normal(size=(4, 9, 8)) + np.reshape([0, 0.7, 3, 6], (4, 1, 1))


def study(samples, **options):
    groups = [
        runs(values.tolist(), label, f"i{i}", known=100 - i)
        for label, rows in zip(LABELS, samples, strict=True)
        for i, values in enumerate(rows)
    ]
    return findings(*groups, **options)


def test_on_one_instance_holm_sees_the_pairs_without_the_leader_too(samples):
    found = study(samples[:, :1])
    raw = [stats.mannwhitneyu(a, b).pvalue for a, b in combinations(samples[:, 0], 2)]
    shown = [found.comparisons[cell].these.p_value for cell in found.cells[1:]]
    assert shown == pytest.approx(holm(raw)[:3])
    assert shown[0] < min(1, 4 * raw[0])


def test_signed_ranks_are_of_the_mean_gaps_and_corrected_over_all_pairs(samples):
    (ranking,) = study(samples).rankings
    known = 100 - np.arange(9)
    gaps = (samples.mean(axis=2) - known) / known
    raw = [stats.wilcoxon(a, b).pvalue for a, b in combinations(gaps, 2)]
    pairs = ranking.all_pairs
    assert [(pair.first, pair.second) for pair in pairs] == list(combinations(LABELS, 2))
    assert [pair.others.p_value for pair in pairs] == pytest.approx(holm(raw))
    assert [pair.these.p_value for pair in pairs] == pytest.approx(
        holm([pair.these.raw_p for pair in pairs])
    )


def test_a_control_is_corrected_only_over_its_own_comparisons(samples):
    found = study(samples[:, :1], control="x")
    raw = [stats.mannwhitneyu(samples[1, 0], samples[m, 0]).pvalue for m in (0, 2, 3)]
    for tested in (found.comparisons.values(), found.rankings[0].comparisons.values()):
        assert [(each.first, each.second) for each in tested] == [("x", m) for m in "wyz"]
        assert [each.these.p_value for each in tested] == pytest.approx(holm(raw))


def test_direction_and_effect_turn_with_the_comparison(samples):
    against = study(samples, control="y").rankings[0].comparisons
    assert [against[label].these.direction for label in "wxz"] == [-1, -1, 1]
    assert [against[label].others.direction for label in "wxz"] == [-1, -1, 1]
    assert against["w"].effect < 0.1 < 0.9 < against["z"].effect


def test_too_many_methods_get_an_upper_bound(samples, monkeypatch):
    cells = study(samples[:, :1]).cells
    whole = Comparisons(cells, 0.05).with_leader("w")
    monkeypatch.setattr(comparisons, "MOST_METHODS", 3)
    tests = Comparisons(cells, 0.05)
    bounded = tests.with_leader("w")
    assert tests.all_pairs is None
    assert all(bounded[label].these.p_value >= whole[label].these.p_value for label in "xyz")
    assert bounded["x"].these.p_value > whole["x"].these.p_value


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_equal_methods_differ_no_more_often_than_alpha_allows(name):
    random, studies = np.random.default_rng(0), 120
    rankings = [ranking_of(DISTRIBUTIONS[name](random, (3, 8, 3))) for _ in range(studies)]
    these = sum(any(pair.these.significant for pair in r.all_pairs) for r in rankings)
    others = sum(any(pair.others.significant for pair in r.all_pairs) for r in rankings)
    assert max(these, others) <= stats.binom.ppf(0.99, studies, 0.05)


def test_methods_that_suit_different_instances_differ_on_these_but_not_on_others():
    distances = np.random.default_rng(0).random((2, 12, 10))
    distances[0, :8] += 5
    distances[1, 8:] += 6
    ranking = ranking_of(distances)
    assert ranking.all_pairs[0].these.significant
    assert not findings_on_others(ranking)["signed ranks"]
