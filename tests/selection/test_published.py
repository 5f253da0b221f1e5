from pathlib import Path

import pytest

from noisebench.errors import InputError, InputWarning
from noisebench.reporting.writers.data import as_csv, as_data
from noisebench.selection.published import read_published
from tests.support.studies import findings, runs

GROUPS = [runs([110, 112], label, name, known=100) for label in "xy" for name in ("kroA", "b")]
HEADER = "instance,method,value,seconds,source\n"


def read(text):
    Path("p.csv").write_text(text, encoding="utf-8")
    return read_published([Path("p.csv")], [cell.instance for cell in findings(*GROUPS).cells])


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "kroA,Tabu search,101.5,2.5,\n",
        "\ufeffMethod;Instance;Time (s);Value\r\nTabu search;KROA;2,5;101,5\r\n",
        "# Table 2\nInstance\tAlgorithm\tValue\tSeconds\nkroA.tsp\tTabu search\t101.50\t2.5 s\n",
        "|instance|method|value|seconds|\n|--|--|--:|--:|\n| kroA | Tabu search | 101.5 | 2.5 |",
        'instance method value seconds\nkroA "Tabu search" 101.5 2.5\nb other - -\n',
    ],
)
def test_a_table_as_people_save_it(text):
    (figure,) = read(text)
    assert (figure.instance.name, figure.label) == ("kroA", "Tabu search (published)")
    assert (figure.value, figure.seconds, figure.gap) == (101.5, 2.5, 1.5)


def test_figures_are_kept_as_written():
    (figure,) = read(HEADER + 'b,m,105.00,<0.01,"Smith, 2001"\n')
    assert (figure.written, figure.seconds) == (("105.00", "<0.01"), None)
    assert figure.source == "Smith, 2001"


def test_one_method_from_two_sources_gets_two_columns():
    labels = [figure.label for figure in read(HEADER + "b,m,105,,A\nb,m,106,,B\n")]
    assert labels == ["m (published in A)", "m (published in B)"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "p.csv.*empty|p.csv:1: published figures need a header"),
        ("b,m,105\n", "p.csv:1: published figures need a header"),
        ("instance,value\nb,105\n", "p.csv:1: the header lacks the column method"),
        ("instance,method,value,value\nb,m,1,2\n", "p.csv:1: two columns give the value"),
        (HEADER, "p.csv:1: the table has no row with a value"),
        (HEADER + "b,m,105\nb,n,1o5\n", "p.csv:3: expected a number"),
        (HEADER + 'b,m,"42,029"\n', "p.csv:2: 42,029 can mean"),
        (HEADER + "b,,105\n", "p.csv:2: the method is missing"),
        (HEADER + "b,m\n", "p.csv:2: this row lacks"),
        (HEADER + "b,m,105,2,Smith, 2001\n", "p.csv:2: this row has 6 cells"),
        (HEADER + "b,m,105,3 min\n", "p.csv:2: expected a number"),
        (HEADER + "b,m,105,-3\n", "p.csv:2: a time cannot be negative"),
        (HEADER + "b,m,105\nb,m,106\n", "p.csv:3: m on b is also at p.csv:2"),
        (HEADER + "kroB,m,105\n", "p.csv:2: the report has no runs on kroB"),
    ],
)
def test_faults_name_their_line(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "b,m,105\nc,m,7\n", "p.csv:3: the report has no runs on c"),
        ("instance,method,value,time (ms)\nb,m,105,3\n", r"p.csv:1: ignored 'time \(ms\)'"),
        ("instance;method;value\nb;m;1.050\nkroA;m;999\n", "p.csv:2: read 1.050 as a decimal"),
    ],
)
def test_doubts_are_warned_of(text, message):
    with pytest.warns(InputWarning, match=message):
        assert read(text)[0].instance.name == "b"


def test_they_change_no_ranking_and_no_reference():
    plain = findings(*GROUPS)
    Path("p.csv").write_text(HEADER + "kroA,x,99,,S\nb,x,111,,S\n")
    figures = read_published([Path("p.csv")], [cell.instance for cell in plain.cells])
    both = type(plain)(plain.cells, plain.context, published=figures)
    before, after = as_data(plain), as_data(both)
    assert (after["rows"], after["rankings"]) == (before["rows"], before["rankings"])
    assert after["summaries"][0]["methods"][2] == {
        "method": "x (published)",
        "published": True,
        "wins": 1,
        "ties": 1,
        "losses": 0,
    }
    assert "the published 99 of x beats the best known, 100" in after["warnings"][0]
    assert as_csv(both).splitlines()[-1].startswith("b,x (published),,,,,111,")
