"""A built-in problem is known to the rest of the package through its descriptor alone."""

import numpy as np
import pytest

import noisebench as nb
from noisebench.kernels.random import Random
from noisebench.problems.generators import FAMILIES
from noisebench.problems.protocols.crossover import HasCrossover
from noisebench.problems.protocols.formulation import HasFormulation
from noisebench.problems.protocols.iterated_search import HasIteratedSearchOps
from noisebench.problems.protocols.noised_data import HasNoisedData
from noisebench.problems.protocols.population import HasPopulationOps
from noisebench.problems.registry import BUILT_IN
from noisebench.problems.user.conformance import check_conformance

# An ability is found by the names of its methods, so a slip in a name would lose it in silence.
ABILITIES = {
    HasCrossover: {"tsp", "atsp", "lop", "cpp"},
    HasFormulation: {"tsp", "lop", "cpp"},
    HasIteratedSearchOps: {"tsp", "atsp"},
    HasNoisedData: set(BUILT_IN),
    HasPopulationOps: {"lop", "cpp"},
}


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_descriptor_agrees_with_its_instances(name):
    descriptor = BUILT_IN[name]
    toy = descriptor.toy()
    assert descriptor.name == toy.problem == name
    assert check_conformance(toy, moves=100, seed=0) > 0
    for start in toy.starts():
        assert len(toy.check(toy.start(start, Random(0)))) == toy.n
    if descriptor.matrix:
        assert descriptor.matrix.instance_type(np.zeros((3, 3))).problem == name


def test_no_two_problems_have_a_family_of_one_name():
    assert len(FAMILIES) == sum(len(descriptor.families) for descriptor in BUILT_IN.values())


@pytest.mark.parametrize("ability", ABILITIES, ids=lambda ability: ability.__name__)
def test_problems_have_their_abilities(ability):
    able = {name for name, descriptor in BUILT_IN.items() if isinstance(descriptor.toy(), ability)}
    assert able == ABILITIES[ability]


def test_a_start_is_named_if_the_instance_says_so():
    class Reversed(nb.Lop):
        def starts(self):
            return ("backwards",)

        def start(self, name, random):
            return np.arange(self.n, dtype=np.int32)[::-1]

    matrix = np.triu(np.ones((6, 6)))
    assert nb.solve(Reversed(matrix), "descent", budget=1, start="backwards").trace.value[0] == 0
    with pytest.raises(nb.InputError, match=r"has no start 'backwards'.*nor a file"):
        nb.solve(nb.Lop(matrix), "descent", budget=1, start="backwards")


def test_a_file_may_have_the_name_of_another_problems_start(tmp_path):
    (tmp_path / "nearest").write_text("2 1 0\n")
    record = nb.solve(nb.Lop(np.tri(3)), "descent", budget=10, start="nearest")
    assert (record.solution, record.accepted) == ([2, 1, 0], 0)


def test_one_entry_cannot_mean_both_a_named_start_and_a_file(tmp_path):
    (tmp_path / "nearest").write_text("0 1 2 3\n")
    (tmp_path / "grid.yaml").write_text(
        "instances: [{generate: tsp-uniform, n: 4}, {generate: lop-random, n: 4}]\n"
        "methods: [{method: descent, start: nearest}]\n"
        "budgets: [10]\n"
    )
    with pytest.raises(nb.InputError, match=r"grid.yaml:2: .*write \./nearest for the file"):
        nb.run(tmp_path / "grid.yaml")
