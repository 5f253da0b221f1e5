import json
import shutil
import sys
from pathlib import Path

import pytest
import yaml

import noisebench as nb
from noisebench.experiment.execution.campaign import Campaign
from noisebench.experiment.planning.planner import plan_grid
from noisebench.experiment.slurm.submission import Submission
from noisebench.experiment.slurm.task import run_task
from noisebench.experiment.storage.store import Store
from noisebench.plugin_loader import deactivate
from tests.experiment.slurm.test_slurm import cluster  # noqa: F401
from tests.support.experiments import (
    TOUR,
    call,
    edit,
    files,
    solutions,
    stored,
    validator,
    write_grid,
    write_square,
)
from tests.support.plugins import CRATES, TRUST, rewrite

pytestmark = pytest.mark.usefixtures("among_the_examples")

SPY = "\nopen('ran', 'w').close()\n"


def study(**keys):
    usual = {"instances": [CRATES, TOUR], "methods": ["waves", "sa"], "seeds": 2}
    return write_grid(".", **{"plugins": ["knapsack.py", "waves.py"], **usual, **keys})


def run(**options):
    return nb.run("grid.yaml", allow_external=True, **{"jobs": 1, **options})


def append(file, text):
    Path(file).write_text(Path(file).read_text() + text)


def test_the_example_study_runs_in_workers_and_replays(cli):
    assert cli("run", "study.yaml", TRUST, "-j", 2).returncode == 0
    said = call("verify", "results/plugins", "--rerun", TRUST, "-j", 1)
    assert "checked 18 runs and replayed 18: nothing is wrong" in said.stdout


def test_no_command_runs_a_grids_code_without_consent():
    append("waves.py", SPY)
    grid = study()
    for command in (["run"], ["run", "--dry-run"], ["status"]):
        said = call(*command, grid)
        assert said.exit_code == 2
        assert TRUST in said.stderr
    assert call("report", grid).exit_code == 2
    with pytest.raises(nb.InputError, match=r"grid\.yaml:\d+: the plug-in .*waves\.py"):
        nb.run(grid)
    assert not Path("ran").exists()
    run()
    Path("ran").unlink()
    assert json.loads(call("status", grid, "--json").stdout)["done"] == 8
    assert len(json.loads(call("report", grid, "--format", "json").stdout)["rows"]) == 4
    assert len(nb.load_results(grid)) == 8
    said = call("verify", "results/grid", "--rerun", "-j", 1)
    assert said.exit_code == 1
    assert "4 runs not checked" in said.stdout
    assert "2 runs not replayed: unknown method 'waves'; these results were made" in said.stdout
    assert (
        "cannot draw crates" in call("plot", "results/grid", "-i", "crates", "-o", "x.png").stderr
    )
    assert not Path("ran").exists()


def test_editing_a_file_reruns_its_runs_and_no_others():
    study()
    assert run().ran == 8
    assert run().ran == 0
    for fade in ("0.5", "0.6"):
        append("waves.py", f"# {fade}\n")
        assert call("status", "grid.yaml").exit_code == 2
        assert json.loads(call("status", "grid.yaml", "--json", TRUST).stdout)["missing"] == 4
        assert run().ran == 4
    labels = {row["method"] for row in nb.load_results("results/grid")}
    assert len(labels) == 4  # sa, waves, and each of its earlier versions apart
    before = {(r["method"], r["seed"]): r["solution"] for r in nb.load_results("grid.yaml")[:4]}
    append("knapsack.py", "# faster\n")
    assert run().ran == 4
    after = {(r["method"], r["seed"]): r["solution"] for r in nb.load_results("grid.yaml")[:4]}
    assert after == before


def test_moving_the_project_or_changing_line_ends_reruns_nothing():
    study()
    run()
    shutil.copytree(".", "../moved-project")
    moved = Path("../moved-project/waves.py")
    moved.write_bytes(b"\xef\xbb\xbf" + moved.read_bytes().replace(b"\n", b"\r\n"))
    assert nb.run("../moved-project/grid.yaml", allow_external=True).ran == 0


def test_a_file_beside_a_plugin_is_part_of_it():
    Path("tools_of_mine.py").write_text("RATE = 1\n")
    append("waves.py", "    from tools_of_mine import RATE\n    run.details['rate'] = RATE\n")
    study(methods=["waves"], instances=[TOUR], seeds=1)
    run()
    Path("tools_of_mine.py").write_text("RATE = 2\n")
    run()
    assert sorted(record["details"]["rate"] for record in stored("results/grid").values()) == [1, 2]


def test_one_plugin_may_import_another_or_bear_a_librarys_name():
    Path("random.py").write_text("import random\nfrom knapsack import Knapsack\nrandom.seed\n")
    study(plugins=["random.py", "knapsack.py", "waves.py"])
    assert run().done == 8
    append("random.py", "# edited\n")
    assert run().ran == 0
    assert hasattr(sys.modules["random"], "seed")


def test_a_plugin_as_an_improver_enters_the_id():
    study(methods=[{"method": "memetic", "improver": "waves(waves=2)"}], instances=[TOUR])
    assert run().done == 2
    append("waves.py", "# edited\n")
    assert run().ran == 2


def test_verify_points_to_the_plugin_for_an_unknown_problem_or_improver():
    study(methods=[{"method": "memetic", "improver": "waves(waves=2)"}])
    run()
    deactivate()
    said = call("verify", "results/grid", "--rerun", "-j", 1).stdout
    advice = f"; these results were made with a plug-in: if you trust it, add {TRUST}\n"
    assert f"cannot find the instance crates: unknown problem 'knapsack'{advice}" in said
    assert f"2 runs not replayed: memetic: unknown method 'waves'{advice}" in said


def test_verify_does_not_take_a_name_for_an_unknown_method():
    write_square(Path("a.tsp"))
    study(instances=[{"path": "a.tsp", "name": "unknown method 'x'"}], methods=["sa"])
    run()
    Path("a.tsp").unlink()
    said = call("verify", "results/grid").stdout
    assert "a.tsp is gone" in said
    assert TRUST not in said


def test_a_grid_does_not_see_the_plugins_of_the_one_before():
    plan_grid(study(), allow_external=True)
    with pytest.raises(nb.InputError, match="unknown method 'waves'"):
        plan_grid(write_grid(".", methods=["waves"]))


def test_verify_uses_the_code_that_made_the_results_and_catches_a_lie():
    study()
    run()
    Path("knapsack.py").unlink()
    Path("waves.py").write_text("broken(")
    assert "replayed 8: nothing" in call("verify", "results", "--rerun", TRUST, "-j", 1).stdout
    edit(files("results/grid")[0], value=10**6)
    deactivate()
    assert "1 wrong" in call("verify", "results/grid", TRUST).stdout


def test_a_slurm_task_runs_the_code_as_it_was_submitted():
    campaign = Campaign(plan_grid(study(), allow_external=True), Store(Path("out")))
    submission = Submission.new(campaign.store)
    submission.freeze(
        campaign.plan, campaign.instance_cache.fresh, [campaign.todo], lambda r: "a/x.json"
    )
    run(out="here")
    Path("knapsack.py").unlink()
    Path("waves.py").write_text("broken(")
    run_task(str(submission.folder), 0, False, False)
    assert len(solutions("out")) == 8
    assert solutions("out") == solutions("here")


@pytest.mark.slurm
@pytest.mark.usefixtures("cluster")
def test_on_a_cluster():
    said = call("run", study(), "-o", "out", "--slurm", "--wait", "--tasks", 1, TRUST)
    assert said.exit_code == 0
    run(out="here")
    assert solutions("out") == solutions("here")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("def f(:\n", r"mine\.py:1: SyntaxError"),
        ("x = 1\nimport no_such_thing\n", r"mine\.py:2: ModuleNotFoundError"),
        ("raise SystemExit(3)", r"mine\.py:1: SystemExit"),
        ("@method('sa')\ndef f(run): pass", "'sa' is built in"),
        ("@method('waves')\ndef f(run): pass", "'waves' is defined twice"),
        ("@method\ndef f(run): pass", r'mine\.py:1: TypeError: write @method\("name"\)'),
        ("@method('f')\ndef f(run, params): pass", "annotate the argument params"),
        ("class P(Params): seed: int = 0\n@method('f')\ndef f(r, p: P): pass", "named 'seed'"),
        ("class Mine(Problem): problem = 'tsp'", "'tsp' is built in"),
    ],
)
def test_a_faulty_plugin_is_named_with_its_line(text, cause):
    head = "from noisebench.plugin import *\n" if "@" in text or "class" in text else ""
    Path("mine.py").write_text(head + text)
    study(plugins=["waves.py", "mine.py"])
    with pytest.raises(nb.InputError, match=cause.replace(":1: Type", ":2: Type")):
        run()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"plugins": ["wave.py"]}, "did you mean 'waves.py'"),
        ({"plugins": ["crates.txt"]}, "must be a .py or a .pyx"),
        ({"plugins": [{"a": 1}]}, "must be the path of a file"),
        ({"plugins": "waves.py"}, "unknown problem 'knapsack'.*load the plug-in"),
        ({"methods": [{"method": "waves", "fade": 2}]}, "fade must be a number > 0 and ≤ 1"),
        ({"methods": [{"method": "waves", "wave": 2}]}, "did you mean 'waves'"),
        ({"instances": [CRATES | {"path": "study.yaml"}]}, r"study\.yaml: .*knapsack\.py:\d+: "),
    ],
)
def test_a_faulty_grid_is_refused(keys, cause):
    study(**keys)
    with pytest.raises(nb.InputError, match=cause):
        run()


def test_the_schemas_know_plugins():
    good = yaml.safe_load(study(methods=["waves", {"method": "waves", "fade": 0.5}]).read_text())
    bad = good | {"methods": [{"method": "waves", "fade": 2}]}
    plain, informed = validator("grid"), validator("grid", "--plugin", "waves.py")
    assert plain.is_valid(good)
    assert not plain.is_valid({key: good[key] for key in good.keys() - {"plugins"}})
    assert informed.is_valid(good)
    assert not informed.is_valid(bad)
    run()
    results = validator("result")
    assert all(map(results.is_valid, stored("results/grid").values()))


def test_solve_evaluate_and_methods_take_a_plugin_and_agree_with_the_grid():
    study()
    run()
    own = ("--plugin", "knapsack.py", "--problem", "knapsack")
    solving = ("solve", "crates.txt", *own, "--plugin", "waves.py", "-m", "waves", "-b", 500)
    record = json.loads(call(*solving, "--json", "-o", "best.csv").stdout)
    assert stored("results/grid")[record["id"]]["solution"] == record["solution"]
    assert call("evaluate", "crates.txt", "best.csv", *own).stdout == f"{record['value']}\n"
    Path("all.txt").write_text("1 " * 16)
    assert "exceeds a capacity" in call("evaluate", "crates.txt", "all.txt", *own).stderr
    assert "how many times the noise" in call("methods", "waves", "--plugin", "waves.py").stdout


def test_installed_packages_need_no_flag_and_their_edits_count(cli, monkeypatch, tmp_path):
    Path("site/lab").mkdir(parents=True)
    Path("site/lab/__init__.py").touch()
    for file in ("waves.py", "knapsack.py"):
        shutil.move(file, "site/lab")
    Path("site/lab-1.dist-info").mkdir()
    Path("site/lab-1.dist-info/METADATA").write_text("Name: lab\nVersion: 1\n")
    points = "a = lab.waves\nb = lab.knapsack:Knapsack\nbroken = lab.gone\n"
    Path("site/lab-1.dist-info/entry_points.txt").write_text(f"[noisebench.plugins]\n{points}")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=":")
    study(plugins=[], instances=[CRATES], methods=["waves"], seeds=1)
    said = cli("run", "grid.yaml")
    assert said.returncode == 0
    assert "left out the installed plug-in broken" in said.stderr
    rewrite("site/lab/waves.py", "= 0.8", "= 0.7")
    assert json.loads(cli("status", "grid.yaml", "--json").stdout)["missing"] == 1
