"""`exact`: proved optima, by integer programming."""

from collections.abc import Iterator
from importlib import import_module

from noisebench.methods.auto import auto, general
from noisebench.methods.base.method import method
from noisebench.methods.base.params import SearchParams
from noisebench.methods.base.run import Run
from noisebench.parameters import ParamFault
from noisebench.problems import Instance, Value
from noisebench.problems.instance import canonical_value
from noisebench.problems.protocols.formulation import HasFormulation

MOST_VARIABLES = 500_000  # which 1,000 items need; the solver then takes about a gigabyte

_SEARCH_SHARE = 0.1
_SEARCH_SECONDS_A_MOVE = 1e-5  # a few thousand sweeps
# Starting and ending the solver's process take time too, and more if it holds more memory.
_RESERVE, _RESERVE_AN_ITEM_SQUARED = 0.012, 5e-8


class ExactParams(SearchParams, frozen=True, kw_only=True):
    """The parameters of `exact`, which also refuse an instance that it cannot solve."""

    def faults_on(self, instance: Instance) -> Iterator[ParamFault]:
        yield from super().faults_on(instance)
        if not isinstance(instance, HasFormulation):
            yield None, f"exact has no integer program for {instance.problem} instances"
        elif (variables := instance.formulation().variables) > MOST_VARIABLES:
            need = f"{variables:,} variables, and the limit is {MOST_VARIABLES:,}"
            yield None, f"{instance.name} is too large for exact: it needs {need}"

    def prepare(self, instance: Instance) -> float:
        import_module("noisebench.methods.exact.solver")
        return super().prepare(instance)


@method("exact", revision=3, needs_time=True)
def exact(run: Run, params: ExactParams) -> None:
    """Finds an optimum and proves it, or returns its best solution and a bound when time is up.

    HiGHS solves an integer program with a variable for each pair of items. Subtour, 3-cycle or
    triangle constraints are added as they are violated. A short noising run, in a tenth of the
    budget at most, supplies the first solution; only its trials are counted, and only it uses the
    `neighbourhood`. The budget must be a time, and instances of more than 1,000 items are refused.
    On a route with missing roads, fixed edges or a given end, that run is one of `auto`.

    HiGHS works on one thread, in a process that is ended when the time is up, whatever it is
    doing. That is set a little early, to pay for the process itself; on a busy machine a run can
    still overshoot by a few hundredths of a second. The first bound comes with the first linear
    program, and a budget that ends before then gives none.

    A proof is as good as HiGHS's floating point. With integer weights it leaves no room for a
    value better by 1, and with real ones none for a value better by one part in 10⁷. Weights that
    span too many digits for that, such as integers above 10⁹, may get a bound but no proof.

    Details: `proved`; `bound`, which no solution can beat, or null; `stopped`, which is `proved`,
    `time` or `precision`; `cuts` added. Reports measure gaps from a proved optimum.
    """
    from noisebench.forking import Fork
    from noisebench.methods.exact.solver import Solver, SolverState

    instance, clock = run.instance, run.clock
    sign = run.sign
    enough = _SEARCH_SECONDS_A_MOVE * run.size(params)
    with clock.share(min(_SEARCH_SHARE * clock.left, enough)):
        # Where roads are missing, it takes the strongest moves to find a valid solution at all.
        assert isinstance(instance, HasFormulation)
        (auto.function if instance.formulation().penalty else general.solve)(run, params)
    run.details.clear()
    first = run.best()
    assert first is not None

    def record(bound: Value | None, stopped: str, cuts: int) -> None:
        value = None if bound is None else sign * bound
        run.details.update(proved=stopped == "proved", bound=value, stopped=stopped, cuts=cuts)

    record(None, "time", 0)
    if not instance.neighbourhood_size(instance.neighbourhoods()[0]) or instance.n == 1:
        record(sign * canonical_value(instance, first), "proved", 0)  # there is no other solution
    elif (seconds := 0.99 * clock.left - _RESERVE - _RESERVE_AN_ITEM_SQUARED * instance.n**2) > 0:
        charged = 0.0
        with Fork[SolverState](lambda send: Solver(instance, first, send).solve(), seconds) as fork:
            for state in fork.messages(lambda: clock.exhausted):
                clock.charge(fork.seconds - charged)
                charged = fork.seconds
                run.offer(state.solution, state.cost)
                record(state.bound, state.stopped or "time", state.cuts)
                if state.stopped:
                    break
        clock.charge(fork.seconds - charged)
