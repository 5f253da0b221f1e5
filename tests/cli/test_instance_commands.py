import json
from contextlib import chdir
from pathlib import Path

import pytest
from click.testing import CliRunner
from msgspec.structs import replace

import noisebench as nb
from noisebench import catalog
from noisebench.catalog import identity
from noisebench.cli.main import main
from noisebench.problems.generators import FAMILIES, generate

EXAMPLES = Path(__file__).parents[2] / "instances"


@pytest.fixture
def run(tmp_path):
    with chdir(tmp_path):
        yield lambda line: CliRunner().invoke(main, line.split())


def test_generate_then_evaluate_in_a_process_of_their_own(cli, tmp_path):
    assert cli("generate", "lop-slater", "-p", "n=4", "-p", "seed=2", "-o", "a.lop").returncode == 0
    (tmp_path / "order").write_text("4 2 1 3")
    expected = generate("lop-slater", {"n": 4, "seed": 2}).value([3, 1, 0, 2])
    result = cli("evaluate", "a.lop", "order")
    assert (result.returncode, result.stdout, result.stderr) == (0, f"{expected}\n", "")


def test_generated_files_keep_real_distances_and_known_optima(run):
    run("generate tsp-grid -p n=1e2 -o grid.tsp.gz")
    run("generate perturb -p instance=grid.tsp.gz -p shift=0.01 -o moved.csv")
    grid = nb.load("grid.tsp.gz")
    assert (grid.best_known, grid.proved) == (10, True)
    moved = generate("perturb", {"shift": 0.01}, base=grid)
    assert nb.load("moved.csv").fingerprint == moved.fingerprint


def test_generate_lists_the_families(run):
    assert [
        line.split(":")[0] for line in run("generate").stdout.splitlines() if line[0] != " "
    ] == list(FAMILIES)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("generate tsp-uniform -p n=x -p sead=1 -o a.tsp", "n must be a whole number"),
        ("generate tsp-uniform -p n -o a.tsp", "KEY=VALUE"),
        ("generate tsp-uniform -p n=5 -p n=6 -o a.tsp", "given twice"),
        ("generate tsp-uniform -p n=5", "'-o'"),
        ("generate tsp-uniform -p n=5 -o a.npy", "can only be read"),
        ("generate tsp-uniform -p n=5 -p size=999 -p rounding=ceil -o a.csv", "write a .tsp file"),
        ("evaluate rnd8 absent.tour", "absent.tour: no such file"),
        ("instances --problem tps", "unknown problem"),
        ("fetch lolib/OI", "did you mean 'lolib/IO'"),
    ],
)
def test_bad_usage_exits_with_2_and_writes_nothing(run, tmp_path, line, cause):
    result = run(line)
    assert (result.exit_code, result.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("status", "exit_code", "word"), [("best-known", 0, "NEW BEST"), ("optimal", 1, "proven")]
)
def test_evaluate_says_when_a_known_value_is_beaten(run, monkeypatch, status, exit_code, word):
    poor = replace(catalog.find("rnd8"), best_known=200, status=status)
    monkeypatch.setattr(identity, "entry_of", lambda _: poor)
    Path("tour").write_text("1 2 3 4 5 6 7 8")
    result = run("evaluate rnd8 tour")
    assert (result.exit_code, result.stdout[:6]) == (exit_code, "113.94")
    assert word in result.stderr


def test_instances_filters(run):
    assert run("instances kro* --min-n 150 --max-n 150 -q").stdout == "kroA150\nkroB150\n"
    assert len(run("instances --problem cpp --status unknown -q").stdout.split()) == 15
    assert run("instances --local -q").stdout == "rnd8\n"
    row = run("instances gr120").stdout.splitlines()[1]
    assert row.split() == ["gr120", "tsp", "120", "6942", "optimal", "tsplib/tsp"]
    (entry,) = json.loads(run("instances gr120 --json").stdout)["instances"]
    assert (entry["best_known"], entry["path"], len(entry["sha256"])) == (6942, None, 64)


def test_the_example_instances():
    europe = nb.load(EXAMPLES / "europe.csv")
    london, paris = map(europe.names.index, ("London", "Paris"))
    assert europe.distances(london, paris) == pytest.approx(342, abs=2)
    assert nb.load(EXAMPLES / "lunch.toi").voters == 21
    assert nb.load(EXAMPLES / "drinks.csv", problem="cpp").value([0, 0, 1, 1, 2, 1, 0]) == 18
