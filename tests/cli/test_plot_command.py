import json

from msgspec.structs import replace

from tests.support.studies import invoke, runs, stored


def test_plot_draws_the_best_run_of_one_instance(real_study, tmp_path):
    assert "choose one with --instance: clusters, tours" in invoke("plot", real_study).stderr
    assert invoke("plot", real_study, "-i", "clusters", "-o", "c.svg").exit_code == 0
    best = max(json.loads(f.read_text())["value"] for f in real_study.glob("runs/clusters/*.json"))
    assert f"clusters: {best} by tuned" in (tmp_path / "c.svg").read_text("utf-8")
    assert invoke("plot", next(real_study.glob("runs/tours/*.json"))).stdout == "tours.png\n"


def test_plot_says_which_problems_it_knows(tmp_path):
    (record,) = runs([1])
    record.instance = replace(record.instance, problem="knapsack")
    result = invoke("plot", stored(tmp_path, [record]))
    assert result.exit_code == 2
    assert "and not knapsack" in result.stderr
