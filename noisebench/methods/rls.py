"""Randomised local search."""

from noisebench.methods.base.method import method
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.run import Run


@method("rls", revision=3)
def rls(run: Run, params: SearchParams) -> None:
    """Tries random moves, and accepts any that is no worse.

    Randomised local search as in Burup (2015, Figure 3.2). It spends the whole budget, though at a
    local optimum only ties can still move it.
    """
    run.search(params).walk(None, "ties", 0, "random")
