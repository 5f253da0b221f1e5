"""What release 1 let programs reach on instances and parameters, and what it pickled."""

import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest

import noisebench as nb
from noisebench.plugin import Params
from tests.support.plugins import module_of

PICKLES = Path(__file__).with_name("fixtures") / "instances-1.zip"
# The start of each one's fingerprint, a solution and its value, as that release gave them.
FACTS = {
    "tsp-points": ("d308da3ba61a0f8a", [7, 0, 6, 3, 8, 4, 5, 1, 2], 3.291925113243183),
    "tsp-matrix": ("b244e8ca40e256a1", [2, 1, 4, 0, 5, 6, 3, 8, 7], 152),
    "atsp": ("19f7acb0adc7f153", [3, 5, 8, 7, 1, 6, 2, 0, 4], 1942),
    "lop": ("6e0d04f051055f53", [5, 7, 0, 2, 6, 4, 3, 8, 1], 1696),
    "ballots": ("438e9be87e1bd9ff", [3, 5, 6, 7, 8, 1, 4, 0, 2], 534),
    "cpp": ("8777c1b76e795a6d", [0, 1, 2, 2, 3, 1, 0, 1, 0], 282),
    "code": ("c492aa54f6743e37", [*map(int, "1010100110010011101001001")], 1),
    "largest-code": ("68bf3c43d3e66f22", [*map(int, "00000011111110010011")], 4),
    "user": ("e91bf92da14294bb", [0, 1, 1, 1], 12),
}


@pytest.mark.usefixtures("among_the_examples")
@pytest.mark.parametrize("name", FACTS)
def test_a_pickled_instance_of_format_1_is_the_same_and_can_be_solved(name):
    module_of("knapsack.py")
    with zipfile.ZipFile(PICKLES) as archive:
        instance = pickle.loads(archive.read(name))
    del instance.fingerprint  # so that it is worked out again from the data
    fingerprint, solution, value = FACTS[name]
    assert instance.fingerprint.startswith(fingerprint)
    assert instance.value(solution) == pytest.approx(value, rel=1e-12)
    found = nb.solve(instance, "noising2", budget=30_000).value
    assert found == pytest.approx(value) or (found < value) == (instance.sense == "min")


@pytest.mark.parametrize(
    ("problem", "strategy", "cheap_moves", "neighbourhood"),
    [
        (nb.Tsp, "kicks", 1, "2-opt"),
        (nb.Atsp, "kicks", 1, "segments"),
        (nb.Lop, "population", 2, "shift"),
        (nb.Cpp, "population", 1, "transfer"),
    ],
)
def test_the_released_members_give_what_they_gave(problem, strategy, cheap_moves, neighbourhood):
    instance = problem(np.ones((16, 16)))
    assert (instance.strategy(), instance.cheap_moves()) == (strategy, cheap_moves)
    assert instance.restricted_neighbourhood() == neighbourhood
    assert instance.perturbations() == ("noise", "vertices", "edges")
    assert (instance.obstacle(), instance.prepare_start("random")) == (None, 0)


def test_obstacle_tells_of_fixed_edges_that_no_tour_can_have():
    tsp = nb.Tsp(np.ones((4, 4)))
    tsp.fixed_edges = ((0, 1), (0, 2), (0, 3))
    assert "0 has fixed edges to 1, 2 and 3" in tsp.obstacle()


def test_start_file_needs_no_instance():
    named = ("random", "nearest", "regions", "christofides")
    assert [Params(start=start).start_file() for start in named] == [None] * 4
    assert Params(start="best.tour").start_file() == "best.tour"


def test_a_stored_tour_keeps_its_value_whichever_city_it_begins_at():
    tsp = nb.Tsp.from_points(np.random.default_rng(0).random((7, 2)))
    tours = [np.roll(np.arange(7), shift) for shift in range(7)]
    as_listed = [tsp.distances(tour, np.roll(tour, -1)).sum() for tour in tours]
    assert len(set(as_listed)) > 1
    assert [tsp.value(tour) for tour in tours] == as_listed
