import re
from base64 import b64decode
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.text import Text

from noisebench.reporting.figures.gallery import charts_of
from noisebench.reporting.figures.styles import styles_of
from noisebench.trace import TraceInfo
from tests.support.studies import findings, invoke, runs, stored


def named(found, against=None):
    return {chart.name: chart for chart in charts_of(found, against)}


def lines_of(found, name):
    return named(found)[name].draw().axes[0].lines


def texts_of(figure):
    return " ".join(text.get_text() for text in figure.findobj(Text)).replace("\n", " ")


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


def test_a_method_keeps_its_colour_under_a_filter():
    whole = findings(runs([5], "a"), runs([6], "b"))
    filtered = replace(whole, cells=whole.cells[1:])
    (_, second), (alone,) = (lines_of(found, "sorted-1000") for found in (whole, filtered))
    assert (alone.get_color(), alone.get_marker()) == (second.get_color(), second.get_marker())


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
    table, *links = re.findall(
        r'(?:src|href)="([^"#][^"]*)"', (tmp_path / "r.html").read_text("utf-8")
    )
    assert table.startswith("data:text/csv")
    pictures = [b64decode(link.removeprefix("data:image/svg+xml;base64,")) for link in links]
    assert sorted(pictures) == sorted(f.read_bytes() for f in files if f.suffix == ".svg")
    assert all(rb"_$\bad{$" in picture for picture in pictures)


def test_no_plot_flatters_a_method_on_its_surviving_runs():
    groups = [runs([100, None, None, None], "flaky", name, known=100) for name in "xy"]
    groups += [runs([105] * 4, "steady", name, known=100) for name in "xy"]
    found = findings(*groups)
    assert [line.get_ydata()[-1] for line in lines_of(found, "convergence-1000")] == [5]
    assert [line.get_xdata()[-1] for line in lines_of(found, "sorted-1000")] == [25, 100]
    assert [line.get_ydata()[-1] for line in lines_of(found, "attainment-hit-1000")] == [25, 0]
    profile = named(found)["profile-1000"].draw()
    assert [line.get_ydata()[-1] for line in profile.axes[0].lines] == [0, 100]
    assert "flaky (6 of 8 runs failed)" in texts_of(profile)


def test_a_mean_of_survivors_is_hollow_and_off_the_line():
    found = findings(
        runs([104, 104], known=100),
        runs([101, None], budget="2000", known=100),
        runs([None, None], budget="3000", known=100),
    )
    figure = named(found)["quality-trials"].draw()
    line, hollow, _ = figure.axes[0].lines
    np.testing.assert_equal(line.get_ydata(), [4, np.nan, np.nan])
    assert (hollow.get_xydata().tolist(), hollow.get_markerfacecolor()) == ([[2000, 1]], "white")
    assert "1/2 failed" in texts_of(figure)


def test_a_setting_that_fails_stays_in_its_sweep():
    outcomes = {(0, 0): [104], (0, 1): [103], (1, 0): [100, None], (1, 1): [None]}
    groups = [
        runs(values, f"sa({a}, {b})", known=100, params={"a": a, "b": b})
        for (a, b), values in outcomes.items()
    ]
    figure = named(findings(*groups))["sensitivity-sa-a-b-1000"].draw()
    assert figure.axes[0].collections[0].get_array().tolist() == [[4, None], [3, None]]
    assert [text.get_text() for text in figure.axes[0].texts] == [
        "4",
        "1/2\nfailed",
        "3",
        "1/1\nfailed",
    ]


def test_a_profile_where_a_method_never_finished():
    groups = [runs([100], "a", "x"), runs([None], "a", "y")]
    found = findings(*groups, runs([110], "b", "x"), runs([110], "b", "y"))
    ends = [line.get_ydata()[[0, -1]].tolist() for line in lines_of(found, "profile-1000")]
    assert ends == [[50, 50], [50, 100]]


def test_a_reference_of_0_shows_distances_in_a_panel_of_its_own():
    groups = [runs([7], instance=f"i{i}", known=5 * (i % 2)) for i in range(14)]
    grid = named(findings(*groups))["sorted-1000"].draw().axes
    assert [(a.get_title(), a.get_ylabel(), a.lines[0].get_ydata()[0]) for a in grid] == [
        ("tsp: 7 instances (reference 0)", "final distance from 0", 7),
        ("tsp: 7 instances", "final gap (%)", 40),
    ]
    assert "attainment-1pc-1000" not in named(findings(runs([0.5], known=0)))


def test_panels_share_one_kind_of_scale_and_name_it():
    wide, narrow = runs([1001, 9000], known=1000), runs([101, 102], instance="b", known=100)
    for groups, scale in (([wide, narrow], "symlog"), ([narrow], "linear")):
        grid = named(findings(*groups))["sorted-1000"].draw().axes
        assert {axes.get_yscale() for axes in grid} == {scale}
        assert ("log" in grid[0].get_ylabel()) == (scale == "symlog")


def test_a_panel_with_nothing_to_show_becomes_a_note():
    groups = [runs([v], instance=n, known=100) for v, n in ((100, "x"), (150, "y"), (None, "z"))]
    charts = named(findings(*groups))
    assert [axes.get_title() for axes in charts["attainment-hit-1000"].draw().axes] == ["x"]
    assert "no run got there: y and z." in texts_of(charts["attainment-hit-1000"].figure())
    assert charts["sorted-1000"].notes == ("Not shown, since too many runs failed: z.",)
    assert not charts_of(findings(runs([None]), runs([None], budget="5"), targets=[0, 1]))


def test_convergence_starts_after_the_first_descent():
    trace = TraceInfo([1, 10, 1000, 10**4, 10**6], [0] * 5, [1100, 900, 150, 110, 101])
    (line,) = lines_of(findings(runs([101], known=100, trace=trace)), "convergence-1000")[:1]
    assert 1000 <= line.get_xdata()[0] < 1200
    assert line.get_ydata()[[0, -1]].tolist() == [50, 1]


def test_a_method_that_counts_no_trials_is_not_drawn_as_instant():
    found = findings(runs([105], "ours"), runs([100], "rival", trace=None, trials=0))
    assert "CPU seconds" in named(found)["convergence-1000"].draw().axes[0].get_xlabel()
    chart = named(found, "trials")["convergence-1000"]
    assert len(chart.draw().axes[0].lines) == 1
    assert "count none: rival" in chart.notes[0]


def test_a_name_has_the_problem_only_where_it_must():
    def names(senses):
        groups = [
            runs([5], label, name + sense, sense=sense)
            for label in "ab"
            for name in "xy"
            for sense in senses
        ]
        return [name for name in named(findings(*groups)) if name.startswith("ranks")]

    assert names(["min"]) == ["ranks-1000"]
    assert names(["min", "max"]) == ["ranks-1000-lop", "ranks-1000-tsp"]


def test_the_diagram_names_its_question_and_its_test(charts):
    chart = charts["ranks-1e3"]
    for text in (texts_of(chart.figure()), chart.caption):
        assert all(words in text for words in ("other instances like", "Nemenyi", "van Elteren"))


def test_the_plots_of_targets():
    groups = runs([100, 105], "good", known=100), runs([110, None], "poor", known=100)
    assert not [name for name in named(findings(*groups)) if name.startswith(("ecdf", "ert"))]
    found = findings(*groups, targets=[0, 10])
    assert [line.get_ydata()[-1] for line in lines_of(found, "ecdf-1000")] == [75, 25]
    times = [line.get_ydata() for line in lines_of(found, "ert-1000")]
    np.testing.assert_equal(times, [[550, 2000], [2000, np.nan]])
