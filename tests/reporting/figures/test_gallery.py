import re
from base64 import b64decode

import pytest
from matplotlib.colors import to_hex

from noisebench.reporting.figures.gallery import charts_of
from noisebench.reporting.figures.layout import styles_of
from tests.support.studies import findings, invoke, runs, stored


@pytest.fixture(scope="module")
def charts():
    groups = [
        runs(
            [100 + a + b, 102 + a + b],
            f"sa(a={a}, b={b})",
            name,
            budget,
            known=100,
            params={"a": a, "b": b},
        )
        for a in (0, 10)
        for b in (0, 2)
        for name in "xy"
        for budget in ("1e3", "1e4")
    ]
    return {chart.name: chart for chart in charts_of(findings(*groups))}


def test_each_kind_shows_the_right_numbers(charts):
    def lines(name):
        return charts[name].draw().axes[0].lines

    assert list(lines("quality-trials")[0].get_xdata()) == [1000, 10000]
    assert [line.get_ydata()[-1] for line in lines("sorted-1e3")] == [2, 4, 12, 14]
    assert [line.get_ydata()[-1] for line in lines("convergence-1e3")] == [1, 3, 11, 13]
    assert [line.get_ydata()[-1] for line in lines("attainment-hit-1e3")] == [50, 0, 0, 0]
    assert [line.get_ydata()[0] for line in lines("profile-1e3")] == [100, 0, 0, 0]
    assert [line.get_xdata()[0] for line in lines("ranks-1e3")[:4]] == [1, 2, 3, 4]
    assert list(lines("sensitivity-sa-a-1e3")[0].get_ydata()) == [1, 11]
    heat = charts["sensitivity-sa-a-b-1e3"].draw().axes[0].collections[0]
    assert heat.get_array().tolist() == [[1, 11], [3, 13]]


def test_a_method_keeps_its_colour_where_others_are_absent():
    found = findings(runs([5], "a"), runs([6], "b"), runs([7], "b", budget="1s"))
    charts = {chart.name: chart for chart in charts_of(found)}
    (alone,), (_, second) = (charts[n].draw().axes[0].lines for n in ("sorted-1s", "sorted-1000"))
    assert to_hex(alone.get_color()) == to_hex(second.get_color())
    styles = styles_of(map(str, range(100))).values()
    assert len({(style["color"], style["marker"]) for style in styles}) == 100


def test_many_instances_are_pooled_by_problem():
    groups = [runs([5], instance=f"i{i}", known=5, sense=("min", "max")[i % 2]) for i in range(100)]
    figure = charts_of(findings(*groups))[0].draw()
    assert [axes.get_title() for axes in figure.axes] == ["tsp: 50 instances", "lop: 50 instances"]


def test_bare_runs_still_draw():
    bare = runs([-5], "bare", trace=None, trials=0, cpu_seconds=0.0)
    for chart in charts_of(findings(bare, runs([0], instance="zero"), runs([None], "broken"))):
        assert chart.draw().axes[0].lines


def test_the_page_and_the_files_from_awkward_names(tmp_path):
    study = stored(tmp_path / "study", runs([5, 6], r"_$\bad{$", "../$x^$", "0.5s"))
    result = invoke("report", study, "-o", tmp_path / "r.html", "--plots", tmp_path / "plots")
    assert result.exit_code == 0
    starts = {".pdf": b"%PDF", ".png": b"\x89PNG", ".svg": b"<?xml"}
    files = list((tmp_path / "plots").iterdir())
    assert len(files) == 4 * len(starts)
    assert all(file.read_bytes().startswith(starts[file.suffix]) for file in files)
    links = re.findall(r'(?:src|href)="([^"#][^"]*)"', (tmp_path / "r.html").read_text("utf-8"))
    pictures = [b64decode(link.removeprefix("data:image/svg+xml;base64,")) for link in links]
    assert sorted(pictures) == sorted(f.read_bytes() for f in files if f.suffix == ".svg")
    assert all(rb"_$\bad{$" in picture for picture in pictures)
