"""Runs any method on one size of a problem after another (Charon and Hudry 2001, §3.4)."""

from noisebench.kernels.solved import Solved
from noisebench.methods.base.method import Method
from noisebench.methods.base.nested import NestedRun
from noisebench.methods.base.params import Params
from noisebench.methods.base.run import Run
from noisebench.problems.protocols.size_search import SizeSearch

# The share of the budget for one attempt. It starts small and doubles at each failure, since a
# method that fits its cooling to the time it has would spend much of the whole on an easy size.
_FIRST_SHARE, _LARGEST_SHARE = 1 / 4096, 1 / 8


def search_sizes(sizes: SizeSearch, method: Method, params: Params, run: Run) -> None:
    """Spends a run's budget on ever larger sizes, and offers it each solution of cost 0.

    The run's details get the number of `attempts`, and as `nearest` the least cost that was
    reached at the size after the result's.
    """
    clock, start = run.clock, run.first_solution(params)
    reached = sizes.smallest_solution(run.random) if start is None else start
    run.offer(reached)
    share, attempts, nearest = _FIRST_SHARE, 0, None
    while not clock.exhausted and (step := sizes.next_size(reached, run.random)):
        larger, found = step
        clock.trials += 1
        if (cost := larger.value(found)) and not clock.exhausted:
            nested = NestedRun(Run(larger, clock, run.random, files=run.files, seed=run.seed))
            with clock.share(max(share * clock.total, 0 if clock.timed else 1)):
                try:
                    cost, found = nested.improve(method, params, found)
                except Solved as end:
                    cost, found = 0, end.solution
            attempts += 1
        if cost:
            nearest = min(cost, nearest or cost)
            share = min(2 * share, _LARGEST_SHARE)
        else:
            reached, nearest = found, None
            run.offer(reached)
    run.details.update(attempts=attempts, nearest=nearest)
