import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from noisebench.methods.registry import all_methods
from noisebench.plugin_loader import deactivate
from tests.support.unruly import METHODS

ROOT = Path(__file__).resolve().parent.parent
DATA = os.environ.get("NOISEBENCH_TEST_DATA") and Path(os.environ["NOISEBENCH_TEST_DATA"]).resolve()

settings.register_profile(
    "steady", deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
settings.load_profile("steady")


def pytest_configure():
    if DATA and not DATA.is_dir():
        raise pytest.UsageError(f"NOISEBENCH_TEST_DATA names {DATA}, which is not a folder")


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmark files, which are not part of the repository."""
    if not DATA:
        pytest.skip("needs the public benchmark files: set NOISEBENCH_TEST_DATA to their folder")
    return DATA


@pytest.fixture(scope="session", autouse=True)
def _own_environment(tmp_path_factory):
    """Keeps tests away from the user's data and cache, and subprocesses on this checkout."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("NOISEBENCH_DATA", raising=False)
        patch.setenv("NOISEBENCH_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("NOISEBENCH_OFFLINE", "1")
        patch.setenv("OPENBLAS_NUM_THREADS", "1")  # idle threads would spin in every subprocess
        patch.setenv("PYTHONPATH", str(ROOT))
        # Optimising a plug-in takes far longer than any test runs it.
        compiler = tmp_path_factory.mktemp("compiler") / "cc"
        usual = os.environ.get("CC") or sysconfig.get_config_var("CC")
        compiler.write_text(f'#!/bin/sh\nexec {usual} "$@" -O0\n')
        compiler.chmod(0o755)
        patch.setenv("CC", str(compiler))
        yield


@pytest.fixture
def tmp_path(tmp_path_factory):
    """The test's own folder. pytest's fixture is slower: it lists all earlier ones to number it."""
    return Path(tempfile.mkdtemp(prefix="test-", dir=tmp_path_factory.getbasetemp()))


@pytest.fixture
def cli(tmp_path):
    """Runs the command in a process of its own, in the test's folder."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "noisebench", *map(str, arguments)]
        options = {"cwd": tmp_path, "timeout": 120, **options}
        return subprocess.run(command, capture_output=True, text=True, **options)

    return run


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    """Each test works in an empty folder, and leaves no plug-in in force."""
    monkeypatch.chdir(tmp_path)
    yield
    deactivate()


@pytest.fixture
def among_the_examples(tmp_path):
    """Copies the example plug-ins into the test's folder."""
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)


@pytest.fixture
def unruly(monkeypatch):
    """Makes the misbehaving methods known to this process, and so to the workers that it forks."""
    for name, method in METHODS.items():
        monkeypatch.setitem(all_methods(), name, method)
