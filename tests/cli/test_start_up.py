import gc
import os

from noisebench.cli.start_up import heavy_imports
from tests.support.experiments import write_square


def test_solve_imports_only_what_its_file_and_its_method_need(cli, tmp_path):
    arguments = ("solve", write_square(tmp_path / "five.tsp"), "-m", "noising1", "-b", 10)
    done = cli(*arguments, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    assert done.returncode == 0
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "noisebench.formats.tsplib.read" in imported
    own = ["formats.tables.cells", "methods.annealing.sa", "experiment.planning.planner"]
    assert not imported & {"yaml", "scipy", "rich", *(f"noisebench.{name}" for name in own)}


def test_the_settings_for_imports_end_with_them_and_yield_to_the_users(monkeypatch):
    name = "OPENBLAS_THREAD_TIMEOUT"
    monkeypatch.delenv(name, raising=False)
    with heavy_imports():
        assert name in os.environ
    assert name not in os.environ
    assert gc.isenabled()
    monkeypatch.setenv(name, "20")
    with heavy_imports():
        assert os.environ[name] == "20"
    assert os.environ[name] == "20"
