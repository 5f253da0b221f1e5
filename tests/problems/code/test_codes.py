import itertools
import json
from pathlib import Path

import numpy as np
import pytest

import noisebench as nb
from noisebench.kernels.clock import Clock
from noisebench.kernels.code.substitution import NoisedSubstitution
from noisebench.kernels.random import Random
from noisebench.problems.code.instance import Code, LargestCode
from noisebench.problems.user.conformance import check_conformance
from tests.support.experiments import call, write_grid
from tests.support.plugins import generic_methods

UNIT = 2**25  # a pair's weight in a noised search


def least_distance(solution, n):
    words = np.reshape(solution, (-1, n))
    return min((x != y).sum() for x, y in itertools.combinations(words, 2))


@pytest.mark.parametrize(
    "shape",
    [(2, 8, 20, 3), (3, 5, 20, 3), (4, 4, 9, 4), (2, 1, 3, 1), (5, 3, 40, 1), (64, 2, 70, 2)],
)
def test_moves_agree_with_the_objective(shape):
    assert check_conformance(Code(*shape), 200, seed=0) > 0


@pytest.mark.parametrize(("name", "params"), generic_methods().items())
def test_every_generic_method_runs(name, params):
    for shape in [(2, 1, 1, 1), (2, 1, 2, 1), (2, 2, 3, 2), (3, 4, 12, 3)]:
        for trials in (1, 3000):
            assert nb.solve(Code(*shape), name, trials, **params).trials <= trials
    easy = nb.solve(Code(2, 8, 8, 3), name, 100_000, **params)
    assert easy.value <= 1
    assert easy.details["found"] == (least_distance(easy.solution, 8) >= 3) == (easy.value == 0)
    assert nb.solve(LargestCode(2, 6, 3), name, 1, **params).value >= 1
    grown = nb.solve(LargestCode(2, 6, 3), name, 5000, **params)
    assert 5 <= grown.value == len(grown.solution) / 6 == grown.trace.value[-1] <= 8
    assert least_distance(grown.solution, 6) >= 3
    assert grown.trials == 5000


def test_a_binary_8_20_3_code_is_found_and_ends_the_search():
    record = nb.solve(Code(2, 8, 20, 3), "sa", 10**8, t_start=0.2, t_end=0.15)
    assert (record.value, len(record.solution)) == (0, 160)
    assert least_distance(record.solution, 8) == record.details["distance"] == 3
    assert record.trials < 10**8


def test_an_impossible_code_says_how_near_it_came():
    record = nb.solve(Code(2, 5, 5, 3), "sa", 10**5)  # at most 4 words exist
    assert (record.value, record.details["found"], record.details["subcode"]) == (1, False, 4)


def test_the_size_rises_to_a_perfect_code_and_stops_there():
    record = nb.solve(LargestCode(2, 7, 3), "sa", 10**8)
    assert record.value == 16
    assert record.trials < 10**8
    nearly = nb.solve(LargestCode(2, 5, 3), "sa", 10**4, start=[0] * 5 + [1, 1, 1, 0, 0])
    assert (nearly.value, nearly.details["nearest"], nearly.trace.value[0]) == (4, 1, 2)


@pytest.mark.parametrize("kind", ["noise", "vertices", "edges"])
def test_noised_deltas_are_those_of_one_noised_function(kind):
    search = NoisedSubstitution(3, 4, 15, 3, kind, Clock(), Random(0))
    search.redraw(0)
    search.randomise()
    assert search.cost == UNIT * Code(3, 4, 15, 3).value(search.solution())
    search.redraw(0.5)
    search.randomise()
    for _ in range(200):
        before, (item, option) = search.cost, search.random_move()
        delta = search.weigh(item, option)
        assert delta == search.weigh_item(item)[option]
        search.move(item, option)
        search.load(search.solution())
        assert search.cost == before + delta


def test_the_noise_multiplies_each_word_uniformly():
    search = NoisedSubstitution(4, 6, 2, 3, "noise", Clock(), Random(0))
    search.redraw(0.5)

    def weight(x, y):
        search.load([*x, *y])
        return search.cost / UNIT

    words = list(itertools.product(range(4), repeat=6))
    k = np.array([weight(word, word) for word in words])
    counts, _ = np.histogram(k, 8, (0.5, 1.5))
    assert counts.sum() == 4096
    assert abs(counts - 512).max() < 90
    assert weight(words[0], words[5]) == pytest.approx((k[0] + k[5]) / 2)


def test_from_the_command_line_and_in_a_grid(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    call("generate", "code", "-p", "q=3", "-p", "n=4", "-p", "m=9", "-p", "d=3", "-o", "c.json")
    for output in ("words.txt", "words.csv", "words.json"):
        assert "found=true" in call("solve", "c.json", "-b", 1e6, "-o", output).stdout
        assert call("evaluate", "c.json", output).stdout == "0\n"
    assert [len(word) for word in Path("words.txt").read_text().split()] == [4] * 9
    Path("any.json").write_text(json.dumps({"problem": "code", "q": 3, "n": 4, "d": 3}))
    assert call("evaluate", "any.json", "words.txt").stdout == "9\n"
    Path("words.txt").write_text("0000\n0111\n0112\n")
    assert "words 1 and 2" in call("evaluate", "any.json", "words.txt").stderr
    assert "must be 9 words of 4" in call("evaluate", "c.json", "words.txt").stderr
    sizes = {"generate": "code", "n": 6, "M": [6, 8], "d": 3}
    assert nb.run(write_grid(".", instances=[sizes, "any.json"], methods="sa"), jobs=1).done == 9
    assert "replayed 9: nothing" in call("verify", "results", "--rerun", "-j", 1).stdout
    assert call("report", "results").exit_code == 0
