import re
from pathlib import Path

import numpy as np
import pytest

import noisebench as nb
from noisebench.experiment.grid.document import parse
from noisebench.experiment.grid.faults import Faults
from noisebench.experiment.grid.mapping import GridText
from noisebench.experiment.results.load import read_study
from tests.support.experiments import TOUR, solutions, write_square

GRID = {"instances": [TOUR], "methods": ["descent"], "budgets": [50]}


@pytest.mark.parametrize(
    "value",
    [
        ["null", "True", "no", "1e3", "010", "", " a", "a: b", "a,\xa0b", "#", "-", "*", "```"],
        ["\t\n\x85\u2028\0", "é🙂\U000e0001", '"\\', "{python}", {"a b": 1, "1": 2, "": 3}],
        [None, True, False, -(2**70), 1e-7, 1e22, -0.5],
        [[[1, {"a": [[], {}]}], {"b": {"c": [{"d": [1]}], "e": 2}}]],
    ],
)
def test_the_text_reads_back_as_it_was_given(value):
    written = GridText({"key": value})
    assert parse(written.text, Faults(None, written.places)).plain() == {"key": value}


def test_a_dict_makes_the_runs_of_the_same_grid_in_a_file():
    write_square(Path("data/s.tsp"))
    Path("g.yaml").write_text(
        "instances: [data/s.tsp, {generate: tsp-uniform, n: [8, 9]}]\n"
        "methods: [{method: sa, t_start: [0.1, 80]}]\nbudgets: [100, 2NS]\nseeds: [3, 4]\n"
    )
    grid = {
        "instances": (Path("data/s.tsp"), {"generate": "tsp-uniform", "n": np.arange(8, 10)}),
        "methods": [{"method": np.str_("sa"), "t_start": np.array([0.1, 80], np.float32)}],
        "budgets": [1e2, "2NS"],
        "seeds": range(3, 5),
    }
    folder = nb.run(grid, jobs=1).folder
    nb.run("g.yaml", "file", jobs=1)
    assert len(solutions(folder)) == 24
    assert solutions(folder) == solutions("file")
    assert {row["budget"] for row in nb.load_results(folder)} == {"100", "2NS"}
    Path("again.yaml").write_text(read_study([folder]).plans[0].grid)
    assert nb.run("again.yaml", folder).ran == 0


def test_the_folder_follows_the_name_or_else_the_content():
    first, again, other = (nb.run(grid, jobs=1) for grid in (GRID, GRID, GRID | {"seeds": 2}))
    assert re.fullmatch(r"results/grid-[0-9a-f]{8}", str(first.folder))
    assert (again.folder, again.ran) == (first.folder, 0)
    assert other.folder != first.folder
    assert nb.run(GRID | {"name": "mine"}, jobs=1).folder == Path("results/mine")


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        (GRID | {"seed": 3}, "grid['seed']: unknown key 'seed'; did you mean 'seeds'?"),
        (GRID | {"budgets": [5, "soon"]}, "grid['budgets'][1]: 'soon' is not a budget"),
        (GRID | {"methods": [{"method": "sa", "t_start": -1}]}, "grid['methods'][0]['t_start']: "),
        (GRID | {"Budgets": 5}, "is repeated from grid['budgets']"),
        (GRID | {"seeds": {1, 2}}, "grid['seeds']: a set has no order"),
        (GRID | {"seeds": range(10**30)}, "grid['seeds']: a grid may hold 2,000,000 values"),
        (GRID | {"budgets": [np.nan]}, "grid['budgets'][0]: a number must be finite"),
        (GRID | {"methods": [len]}, "grid['methods'][0]: a grid holds text, numbers"),
        (GRID | {1: 2}, "grid: a key must be text, not 1"),
        ({"instances": [TOUR], "budgets": 5}, "grid: methods is missing"),
        ({}, "grid: instances is missing"),
        ([GRID], "a grid is a path or a dict, not a list"),
    ],
)
def test_errors_name_the_key(grid, message):
    with pytest.raises(nb.InputError, match=re.escape(message)):
        nb.run(grid)
    assert not Path("results").exists()


def test_a_list_that_holds_itself_is_refused():
    methods = []
    methods.append(methods)
    with pytest.raises(nb.InputError, match="nested more than 32 levels"):
        nb.run(GRID | {"methods": methods})
