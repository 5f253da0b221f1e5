import warnings
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from noisebench import Cpp, InputError, Lop, Tsp
from noisebench.formats import (
    read_instance,
    read_solution,
    standard_suffix,
    write_instance,
    write_solution,
)
from tests.formats import test_lolib_cplib, test_preflib
from tests.formats.tables import test_tables
from tests.formats.tsplib import test_tsplib

SIZES = st.integers(1, 8)
REALS = st.floats(-1e12, 1e12)
NAME = st.text("ab yxé,;\"'#=-<0.1/", min_size=1, max_size=6).map(
    lambda s: " ".join(f"{s}q".split())
)


@st.composite
def names(draw, n):
    return draw(st.none() | st.lists(NAME, min_size=n, max_size=n, unique=True))


@st.composite
def matrices(draw):
    n, build = draw(SIZES), draw(st.sampled_from([Tsp, Lop, Cpp]))
    whole = arrays(np.int64, (n, n), elements=st.integers(0, 4) | st.integers(-(2**55), 2**55))
    matrix = draw(whole | arrays(np.float64, (n, n), elements=REALS))
    return build(
        matrix if build is Lop else np.triu(matrix) + np.triu(matrix).T, names=draw(names(n))
    )


@st.composite
def cities(draw, metrics, roundings):
    n, metric = draw(SIZES), draw(st.sampled_from(metrics))
    axes = draw(st.integers(2, 3)) if metric in ("euclidean", "manhattan", "maximum") else 2
    elements = st.floats(-90, 90) if metric == "great-circle" else REALS
    points = draw(arrays(np.float64, (n, axes), elements=elements))
    rounding = draw(st.sampled_from(roundings))
    return Tsp.from_points(points, metric=metric, rounding=rounding, names=draw(names(n)))


@pytest.fixture(autouse=True)
def _odd_data_may_be_doubted(_no_unexpected_warnings):
    warnings.simplefilter("ignore")


METRICS = ["euclidean", "manhattan", "maximum", "att", "geo", "great-circle"]


@given(matrices() | cities(METRICS, ["none", "nearest", "ceil"]), st.sampled_from(["", ".gz"]))
def test_the_standard_format_keeps_an_instance_exactly(tmp_path, instance, packed):
    write_instance(instance, path := tmp_path / f"a{standard_suffix(instance)}{packed}")
    assert read_instance(path).fingerprint == instance.fingerprint


@given(
    matrices() | cities(["euclidean", "great-circle"], ["none"]), st.sampled_from(["csv", "tsv"])
)
def test_a_table_keeps_an_instance_and_its_names(tmp_path, instance, suffix):
    assume(instance.n > 1)
    write_instance(instance, path := tmp_path / f"a.{suffix}")
    again = read_instance(path, problem=instance.problem)
    assert (again.fingerprint, again.names) == (instance.fingerprint, instance.names)


@given(
    matrices(),
    st.sampled_from([".txt", ".csv", ".tsv", ".json", ".tour", ".csv.gz", ""]),
    st.data(),
)
def test_solutions_come_back(tmp_path, instance, suffix, data):
    n, path = instance.n, tmp_path / f"a{suffix}"
    if data.draw(st.booleans()):
        instance = instance.with_metadata(
            names=tuple(map(str, data.draw(st.permutations(range(n)))))
        )
    clusters = st.lists(st.integers(0, 3), min_size=n, max_size=n)
    solution = data.draw(clusters if instance.problem == "cpp" else st.permutations(range(n)))
    if (instance.problem, suffix) == ("cpp", ".tour"):
        with pytest.raises(InputError, match="cannot hold a cpp solution"):
            write_solution(instance, solution, path)
    else:
        write_solution(instance, solution, path)
        assert read_solution(path, instance).tolist() == instance.check(solution).tolist()


SAMPLES = [
    test_tsplib.POINTS,
    test_tsplib.explicit("UPPER_ROW", "1 2 3\n4 5 6\nFIXED_EDGES_SECTION\n1 2\n-1"),
    *(test_lolib_cplib.LOLIB, test_lolib_cplib.CPLIB, test_lolib_cplib.OLDER),
    *(test_preflib.CURRENT, test_preflib.LEGACY),
    *(test_tables.NAMED, test_tables.BARE, test_tables.LABELLED, test_tables.EDGES),
    *("TOUR_SECTION\n1 2\n3 4\n-1", "{1 2}\n{3 4}", "item,cluster\n0,1\n1,1\n2,0\n3,0"),
    '{"instance": {"problem": "tsp"}, "solution": [0, 1, 2, 3]}',
]
SLIPS = ["", *'\n\t ,;:"#-.{}0e²', "nan", "9" * 30, "1e999", "\n3\n", "\n,\n"]
EDITS = st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 2, 9, 999]), st.sampled_from(SLIPS))


@settings(max_examples=400)
@given(st.sampled_from(SAMPLES), st.lists(EDITS, max_size=4), st.sampled_from([None, "tsp", "cpp"]))
def test_a_damaged_file_is_read_or_refused_but_never_crashes_a_reader(saved, text, edits, problem):
    for where, removed, added in edits:
        at = int(where * len(text))
        text = text[:at] + added + text[at + removed :]
    path = saved(text)
    with suppress(InputError):
        instance = read_instance(path, problem=problem)
        assert np.isfinite(float(instance.value(range(instance.n))))
    with suppress(InputError):
        assert len(read_solution(path, (Cpp if problem == "cpp" else Tsp)(np.ones((4, 4))))) == 4
