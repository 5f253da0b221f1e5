"""The method without parameters. Each strategy is a module, chosen by what the instance offers."""

from collections.abc import Callable

from noisebench.methods.auto import general, population
from noisebench.methods.auto import iterated_search as kicks
from noisebench.methods.base.method import method
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.run import Run

# By the name that `Instance.strategy` gives. Each spends the budget of the run.
STRATEGIES: dict[str, Callable[[Run, SearchParams], None]] = {
    "general": general.solve,
    "kicks": kicks.solve,
    "population": population.solve,
}


@method("auto")
def auto(run: Run, params: SearchParams) -> None:
    """A self-tuned noising method that needs no parameter, and the one to try first.

    It sees only the instance and the budget. It measures its noise rates as it goes, sizes its
    restarts to the budget, and uses the strongest moves that the problem offers. Naming a
    `neighbourhood` confines it to those moves. `details.strategy` says how it searched.
    """
    name = "general" if params.neighbourhood else run.instance.strategy()
    run.details["strategy"] = name
    STRATEGIES[name](run, params)
