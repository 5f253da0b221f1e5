"""An experiment runner for the noising methods and their rivals.

The names in ``__all__`` are the public interface; so is `noisebench.plugin`.
Every other submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from noisebench._version import VERSION

if TYPE_CHECKING:
    from noisebench.api.report import report as report
    from noisebench.api.results import load_results as load_results
    from noisebench.api.run import run as run
    from noisebench.api.solve import solve as solve
    from noisebench.catalog import load as load
    from noisebench.errors import InputError as InputError
    from noisebench.methods.annealing.black_box import solve_noisy as solve_noisy
    from noisebench.problems import Atsp as Atsp
    from noisebench.problems import Cpp as Cpp
    from noisebench.problems import Lop as Lop
    from noisebench.problems import Tsp as Tsp

__version__ = VERSION

# Names resolve on first use, so that `noisebench --help` imports neither NumPy nor the kernels.
_HOMES = {
    "Atsp": "problems",
    "Cpp": "problems",
    "InputError": "errors",
    "Lop": "problems",
    "Tsp": "problems",
    "load": "catalog",
    "load_results": "api.results",
    "report": "api.report",
    "run": "api.run",
    "solve": "api.solve",
    "solve_noisy": "methods.annealing.black_box",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'noisebench' has no attribute {name!r}")
    return getattr(import_module(f"noisebench.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
