"""Installs an earlier commit in an environment of its own, for benchmarks to compare with."""

import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "c96f3da"


@dataclass(frozen=True)
class Build:
    """An installed version of noisebench.

    Args:
        name: What tables call it.
        python: The interpreter that has it.
    """

    name: str
    python: Path

    def command(self, *arguments: object) -> list[str]:
        """A command line for this build's Python, which ignores a package in the current folder."""
        return [str(self.python), "-P", *map(str, arguments)]


CURRENT = Build("now", Path(sys.executable))


def build_of(revision: str) -> Build:
    """The build of a git revision. It is made on first use, and kept under build/commits/."""
    query = ["git", "rev-parse", "--verify", "--quiet", f"{revision}^{{commit}}"]
    commit = subprocess.run(query, cwd=ROOT, capture_output=True, text=True).stdout.strip()
    if not commit:
        raise SystemExit(f"this repository has no commit {revision!r}")
    folder = ROOT / "build" / "commits" / commit
    finished = folder / "finished"
    if not finished.exists():
        print(f"building {revision} in {folder}", file=sys.stderr)
        _install(commit, folder)
        finished.touch()
    return Build(f"`{commit[:7]}`", folder / "bin" / "python")


def _install(commit: str, folder: Path) -> None:
    """Installs the commit with this environment's versions of all libraries, Cython included."""
    shutil.rmtree(folder, ignore_errors=True)
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    versions = folder / "constraints.txt"
    listing = [sys.executable, "-m", "pip", "list", "--format=freeze", "--exclude=noisebench"]
    versions.write_bytes(subprocess.check_output(listing, stderr=subprocess.DEVNULL))
    install = [folder / "bin" / "pip", "install", "--quiet", "--disable-pip-version-check"]
    install += ["--constraint", versions]
    subprocess.run([*install, "--upgrade", "setuptools", "Cython"], check=True, stdout=sys.stderr)
    source = f"git+{ROOT.as_uri()}@{commit}"
    subprocess.run([*install, "--no-build-isolation", source], check=True, stdout=sys.stderr)
    # The package is there now, so this adds only the other solvers that benchmarks time.
    subprocess.run([*install, "noisebench[bench]"], check=True, stdout=sys.stderr)
