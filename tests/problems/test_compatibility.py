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
# The id and the value of noising2's run on each, with 300 trials and the seed 1, in that release.
RUNS = {
    "tsp-points": ("0f0a1ac0e4da124becdf", 3.291925113243183),
    "tsp-matrix": ("4b1467f8639d1beee7f3", 152),
    "atsp": ("9667ca5899f4a1be0440", 1942),
    "lop": ("df565e6871254f1ccda6", 1696),
    "ballots": ("630a37294b9017a8cbcf", 534),
    "cpp": ("d4c269b929fbb9071133", 282),
    "code": ("b508b1e76c7fa2a8581c", 1),
    "largest-code": ("8cdb5af46586a8781781", 4),
    "user": ("b76d58d6b909a9edac0b", 12),
}


@pytest.mark.usefixtures("among_the_examples")
@pytest.mark.parametrize("name", RUNS)
def test_a_pickled_instance_of_format_1_gives_the_same_run(name):
    module_of("knapsack.py")
    with zipfile.ZipFile(PICKLES) as archive:
        instance = pickle.loads(archive.read(name))
    record = nb.solve(instance, "noising2", budget=300, seed=1)
    run_id, value = RUNS[name]
    assert (record.id, record.value) == (run_id, pytest.approx(value, rel=1e-12))


@pytest.mark.parametrize(
    ("problem", "strategy", "cheap_moves", "neighbourhood"),
    [
        (nb.Tsp, "kicks", 1, "2-opt"),
        (nb.Atsp, "general", 1, "segments"),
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


def test_obstacle_still_tells_of_fixed_edges():
    tsp = nb.Tsp(np.ones((4, 4)))
    tsp.fixed_edges = ((0, 1),)
    assert "FIXED_EDGES_SECTION" in tsp.obstacle()


def test_start_file_needs_no_instance():
    named = ("random", "nearest", "regions", "christofides")
    assert [Params(start=start).start_file() for start in named] == [None] * 4
    assert Params(start="best.tour").start_file() == "best.tour"
