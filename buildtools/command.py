"""The `build_ext` command: translates and compiles the kernels that have changed, in parallel.

Each compiled module is kept under build/kernels/<variant>/, named by a digest of all that went
into it. Whether to rebuild is decided by that digest and never by a file's time. So an editable
install, a wheel and an in-place build share their work, and no variant can get another's modules.
"""

import hashlib
import multiprocessing
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

from setuptools import Extension
from setuptools.command.build_ext import build_ext

from buildtools.dependencies import dependencies
from buildtools.translation import translate
from buildtools.variants import chosen_variant

KERNELS = Path("noisebench/kernels")
CACHE = Path("build/kernels")
MOST_JOBS = 8
# Intel's cores of the Skylake family decode a loop anew in each turn if one of its jumps crosses a
# boundary of 32 bytes. Without this, a kernel's speed there depends on where the linker puts it.
ALIGN_JUMPS = "-Wa,-mbranches-within-32B-boundaries"


def kernel_extensions() -> list[Extension]:
    """A module for each .pyx file under kernels/."""
    return [
        Extension(".".join(source.with_suffix("").parts), [str(source)])
        for source in sorted(KERNELS.rglob("*.pyx"))
    ]


class BuildKernels(build_ext):
    """Builds the variant that the environment names. `--force` rebuilds every module."""

    def build_extensions(self) -> None:
        self.variant = chosen_variant(os.environ)
        self.modules = modules = {
            extension.name: self._cached(extension) for extension in self.extensions
        }
        stale = [e for e in self.extensions if self.force or not modules[e.name].exists()]
        # The largest go first, so that no core is left to finish one of them alone.
        stale.sort(key=_size, reverse=True)
        self.optional_flags = [ALIGN_JUMPS] if stale and self._takes(ALIGN_JUMPS) else []
        jobs = int(self.parallel or min(MOST_JOBS, os.cpu_count() or 1))
        # A thread takes a module through both steps, so translation and compilation overlap. Cython
        # needs processes to run in parallel; they are spawned, as forking among threads is unsafe.
        spawn = multiprocessing.get_context("spawn")
        with ProcessPoolExecutor(jobs, spawn) as translators, ThreadPoolExecutor(jobs) as threads:
            list(threads.map(lambda e: self._build(e, modules[e.name], translators), stale))
        for name, module in modules.items():
            _install(module, Path(self.get_ext_fullpath(name)))

    def copy_extensions_to_source(self) -> None:
        """Puts the modules beside their sources, and removes those whose source has gone."""
        targets = {Path(self.get_ext_fullpath(name)): file for name, file in self.modules.items()}
        for target, module in targets.items():
            _install(module, target)
        suffix = "".join(next(iter(targets)).suffixes)  # other Pythons' modules stay
        for file in KERNELS.rglob(f"*{suffix}"):
            if ".".join(file.parts).removesuffix(suffix) not in self.modules:
                file.unlink()

    def _takes(self, flag: str) -> bool:
        """Whether the compiler knows an option."""
        with tempfile.TemporaryDirectory() as folder:
            command = [*vars(self.compiler)["compiler_so"], flag, "-c", "-x", "c", os.devnull]
            return subprocess.run(command, cwd=folder, capture_output=True).returncode == 0

    def _cached(self, extension: Extension) -> Path:
        """Where the module is kept, if it has been built from the present files and options."""
        tools = [vars(self.compiler).get(tool) for tool in ("compiler_so", "linker_so")]
        digest = hashlib.sha256(
            f"{self.variant} {tools} {version('Cython')} {sys.version}".encode()
        )
        for file in [*sorted(Path(__file__).parent.glob("*.py")), *_inputs(extension)]:
            digest.update(hashlib.sha256(file.read_bytes()).digest())
        return CACHE / self.variant.name / extension.name / f"{digest.hexdigest()[:24]}.so"

    def _build(self, extension: Extension, module: Path, translators: Executor) -> None:
        print(f"building {extension.name}\n", end="", flush=True)
        folder = module.parent
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        source = _source(extension)
        c = translators.submit(translate, extension.name, source, folder, self.variant).result()
        flags = [*self.variant.compile_flags, *self.optional_flags, *c.extra_compile_args]
        objects = self.compiler.compile(
            list(c.sources),
            output_dir=str(folder),
            macros=c.define_macros,
            include_dirs=[str(KERNELS)],
            extra_postargs=flags,
        )
        # An interrupted link must not pass for a finished module.
        unfinished = folder / "unfinished.so"
        self.compiler.link_shared_object(
            objects, str(unfinished), extra_postargs=list(self.variant.link_flags)
        )
        unfinished.replace(module)


def _source(extension: Extension) -> Path:
    [source] = extension.sources
    return Path(source)


def _inputs(extension: Extension) -> list[Path]:
    return sorted(dependencies(_source(extension), Path(), KERNELS))


def _size(extension: Extension) -> int:
    """A rough measure of the time that a module takes."""
    return sum(file.stat().st_size for file in _inputs(extension))


def _install(module: Path, target: Path) -> None:
    """Copies a module unless it is there already. A process that loaded the old one keeps it."""
    if not target.exists() or target.read_bytes() != module.read_bytes():
        target.parent.mkdir(parents=True, exist_ok=True)
        target.unlink(missing_ok=True)
        shutil.copy(module, target)
