from dataclasses import replace
from pathlib import Path

import pytest

from noisebench import catalog
from noisebench.errors import InputError, InputWarning
from noisebench.experiment.planning.planner import plan_grid
from noisebench.methods.registry import all_methods
from tests.support.experiments import TOUR, call, write_grid, write_square


def plan(**keys):
    return plan_grid(write_grid(".", **keys)).plan


def ids(**keys):
    return {run.id for run in plan(**keys).runs()}


def names(*instances):
    return [planned.info.name for planned in plan(instances=list(instances)).instances]


def test_ids_ignore_paths_labels_order_and_spelling():
    write_square(Path("a.tsp"))
    write_square(Path("elsewhere/b.tsp"))
    first = {"method": "noising1", "r_max": 80, "r_min": 20}
    second = {"r_min": 20.0, "label": "x", "r_max": 80.0, "start": "random", "method": "noising1"}
    assert ids(instances=["a.tsp"], methods=[first], budgets=["1e3", "1s"]) == ids(
        instances=["elsewhere/*"], methods=[second], budgets=["1000ms", "1_000"], seeds=[2, 1, 0]
    )


@pytest.mark.parametrize(
    "change",
    [
        {"instances": [TOUR | {"seed": 1}]},
        {"methods": [{"method": "sa", "t_start": 2}]},
        {"methods": ["descent"]},
        {"budgets": ["500NS"]},
        {"seeds": [3, 4, 5]},
    ],
)
def test_ids_follow_all_that_decides_a_result(change):
    assert not ids(methods=["sa"]) & ids(**{"methods": ["sa"]} | change)


@pytest.mark.parametrize("change", [{"revision": 99}, {"code_hash": "edited"}])
def test_ids_follow_the_methods_code(change, monkeypatch):
    before = ids()
    monkeypatch.setitem(all_methods(), "descent", replace(all_methods()["descent"], **change))
    assert not ids() & before


def test_an_id_is_the_same_in_every_release(unruly):
    write_square(Path("a.tsp"))
    method = {"method": "unruly", "how": "raise"}
    assert ids(instances=["a.tsp"], methods=[method], seeds=[7]) == {"2d9936b85b71c13a0596"}


def test_a_start_file_counts_by_its_content():
    write_square(Path("a.tsp"))
    for name, text in (("one", "0 1 2 3 4"), ("same", "0\n1\n2\n3\n4\n"), ("other", "1 0 2 3 4")):
        Path(name).write_text(text)
    one, same, other = (
        ids(instances=["a.tsp"], methods=[{"method": "descent", "start": name}])
        for name in ("one", "same", "other")
    )
    assert one == same != other
    with pytest.raises(InputError, match="this start does not fit tour"):
        ids(methods=[{"method": "descent", "start": "one"}])


def test_paths_are_relative_to_the_grid_whatever_its_folder_is_called():
    write_square(Path("odd [1]/data/b.tsp"), 160)
    write_square(Path("odd [1]/data/a.tsp"))
    made = plan_grid(write_grid("odd [1]", instances=["data/*.tsp"])).plan
    assert [planned.info.name for planned in made.instances] == ["a", "b"]


def test_a_catalogue_name_is_not_shadowed_by_the_working_folder():
    write_square(Path("rnd8"))
    Path("study").mkdir()
    assert plan_grid(write_grid("study", instances=["rnd8"])).plan.instances[0].info.n == 8


def test_namesakes_are_told_apart():
    write_square(Path("x/a.tsp"))
    write_square(Path("y/a.tsp"), 160)
    assert names("x/a.tsp", "y/a.tsp") == ["a(path=x/a.tsp)", "a(path=y/a.tsp)"]
    assert names("x/a.tsp", {"path": "x/a.tsp", "rounding": "none"}) == ["a", "a(rounding=none)"]
    assert names(TOUR | {"n": [5, 6]}) == ["tour(n=5)", "tour(n=6)"]
    with pytest.raises(InputError, match="give each its own `name`"):
        names(TOUR, TOUR | {"seed": 1})


def test_perturb_finds_its_base_beside_the_grid():
    write_square(Path("study/a.tsp"))
    entry = {"generate": "perturb", "instance": "a.tsp", "shift": 5, "seed": [1, 2]}
    made = plan_grid(write_grid("study", instances=[entry])).plan
    assert len({planned.info.fingerprint for planned in made.instances}) == 2


def test_a_label_that_would_average_two_settings_warns():
    methods = [{"method": "sa", "label": "x", "t_start": t} for t in (1, 2)]
    with pytest.warns(InputWarning, match="'x' names two settings on tour"):
        assert len(ids(methods=methods)) == 6


def test_a_method_that_starts_programs_needs_consent_and_gets_files(unruly):
    grid = write_grid(".", methods=["launcher"])
    refused = call("run", grid)
    assert refused.exit_code == 2
    assert "--allow-external" in refused.stderr
    assert "needs a budget in time" in refused.stderr
    write_grid(".", methods=["launcher"], budgets=["1s"], seeds=1)
    assert call("run", grid, "--allow-external").exit_code == 0
    assert "DIMENSION" in Path("tour.tsp").read_text()


def test_downloads_come_before_any_run_and_only_for_a_sound_grid(monkeypatch):
    asked = []
    fetch = catalog.fetch
    monkeypatch.setattr(catalog, "fetch", lambda *given: asked.append(given[0]) or fetch(*given))
    assert call("run", write_grid(".", instances=["gr120"], methods=["nope"])).exit_code == 2
    assert not asked
    offline = call("run", write_grid(".", instances=[TOUR, "gr120", "eil51"]))
    assert asked == [["gr120", "eil51"]]
    assert offline.exit_code == 2
    assert "gr120 is not on this machine" in offline.stderr
    assert not Path("results").exists()
