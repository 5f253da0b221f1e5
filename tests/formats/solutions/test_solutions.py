from pathlib import Path

import numpy as np
import pytest

from noisebench import Cpp, InputError, Lop, Tsp
from noisebench.errors import InputWarning
from noisebench.formats import read_solution, write_solution

NAMES = ["Bad Ems", "=1+1", "Köln", "Ulm"]
TSP = Tsp.from_points([(0, 0), (3, 0), (3, 4), (0, 9)], names=NAMES, name="towns")
LOP = Lop(np.arange(16).reshape(4, 4))
CPP = Cpp(np.ones((4, 4)), names=NAMES)


@pytest.mark.parametrize(
    ("instance", "text"),
    [
        (TSP, "NAME: t\nTYPE: TOUR\nDIMENSION: 4\nTOUR_SECTION\n3\n1\n4\n2\n-1\nEOF"),
        (TSP, "tour_section\n3 1\n4 2 -1\n-1"),
        (TSP, "2 0 3 1"),
        (TSP, "3, 1, 4, 2"),
        (TSP, "[2, 0, 3, 1]"),
        (TSP, "3 -> 1 -> 4 -> 2 -> 3"),
        (TSP, "4\n2 0 3 1"),
        (TSP, "2.000e+00\n0.000e+00\n3.000e+00\n1.000e+00"),
        (TSP, "Köln\nBad Ems\nUlm\n=1+1\n"),
        (TSP, "Köln, Bad Ems, Ulm, =1+1\n"),
        (TSP, "Best tour of 20 runs\n2 0 3 1"),
        (TSP, "position;name\n2;Bad Ems\n1;Köln\n3;Ulm\n4;=1+1"),
        (TSP, '{"status": "ok", "solution": [2, 0, 3, 1]}'),
        (LOP, "Individuo: 2 0 3 1 \nCosto: 42\n*****\n"),
        (LOP, "order:\n3 1 4 2"),
    ],
)
def test_orders_as_people_and_programs_write_them(saved, instance, text):
    assert read_solution(saved(text), instance).tolist() == [2, 0, 3, 1]


@pytest.mark.parametrize(
    "text",
    [
        "CP-Lib instance: a/b2\nOptimal value: 1\nClusters:\n{ 1 4 }\n{ 2 }\n{ 3 }\n",
        "{0,3} {1} {2}",
        "7 2 9 7",
        "name,cluster\nUlm,a\nKöln,c\nBad Ems,a\n=1+1,b",
    ],
)
def test_partitions(saved, text):
    assert read_solution(saved(text), CPP).tolist() == [0, 1, 2, 0]


@pytest.mark.parametrize(
    ("instance", "text", "line", "cause"),
    [
        (TSP, "1\n2\n2\n4", 3, "2 is listed twice, first on line 2"),
        (TSP, "1\n2\n3\n5", 4, "no item 5: they run from 1 to 4"),
        (TSP, "1\n2\n3", 3, "3 entries, but the instance needs 4"),
        (TSP, "1\n2.5\n3\n4", 2, "whole number"),
        (TSP, "Köln\nBad Ems\nUlmm\n=1+1", 3, "did you mean 'Ulm'"),
        (TSP, "DIMENSION: 5\nTOUR_SECTION\n1 2 3 4", 1, "DIMENSION is 5"),
        (TSP, '{"status": "failed", "solution": null}', None, "this run failed"),
        (TSP, '{"solution":\n[0, 1', 2, "not valid JSON"),
        (TSP, '{"instance": {"problem": "lop"}, "solution": [0, 1, 2, 3]}', None, "a lop solution"),
        (TSP, "{1 2} {3 4}", None, "a list of clusters"),
        (CPP, "TOUR_SECTION\n1 2 3 4", None, "a TSPLIB tour"),
        (CPP, "{1 2}\n{2 4}", 2, "twice"),
        (CPP, "0 0 1", 1, "3 entries"),
        (LOP, "0 1 2 3 0", 1, "5 entries"),
    ],
)
def test_faults_name_their_line(saved, instance, text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read_solution(path := saved(text), instance)
    assert (caught.value.file, caught.value.line) == (path, line)


@pytest.mark.parametrize("suffix", [".txt", ".tour", ".csv", ".tsv", ".json"])
def test_written_files_hold_the_names_in_order_and_stay_readable(tmp_path, suffix):
    write_solution(TSP, [2, 0, 3, 1], path := tmp_path / f"new{suffix}")
    text = path.read_text(encoding="utf-8")
    assert sorted(NAMES, key=text.index) == ["Köln", "Bad Ems", "Ulm", "=1+1"]
    stored = Path(__file__).parents[1] / "fixtures" / f"solution-1{suffix}"
    assert read_solution(stored, TSP).tolist() == [2, 0, 3, 1]


def test_no_name_becomes_a_formula(tmp_path):
    write_solution(CPP, [0, 0, 1, 1], tmp_path / "a.csv")
    assert "1,0,'=1+1\n" in (tmp_path / "a.csv").read_text(encoding="utf-8")


def test_a_result_for_other_data_gets_a_warning(tmp_path):
    write_solution(TSP, [0, 1, 2, 3], tmp_path / "a.json")
    with pytest.warns(InputWarning, match="is for towns"):
        read_solution(tmp_path / "a.json", Tsp(np.ones((4, 4))))
