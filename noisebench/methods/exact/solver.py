"""A cutting-plane method, followed by branch and bound."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.methods.exact.program import InfeasibleError, Program
from noisebench.problems import Instance, Solution, Value
from noisebench.problems.instance import canonical_value
from noisebench.problems.protocols.formulation import HasFormulation, Point, Row
from noisebench.sense import sign_of

_REAL_GAP = 1e-7


class SolverState(NamedTuple):
    """The solver's best solution and bound. Costs are values, negated if the problem maximises."""

    solution: Solution
    cost: Value
    bound: Value
    cuts: int
    stopped: str | None


class Solver:
    """An exact solver that can be stopped at any moment, and so reports each improvement at once.

    Args:
        instance: An instance with a formulation.
        first: A good solution.
        send: Is given each new state.
    """

    def __init__(
        self, instance: Instance, first: Solution, send: Callable[[SolverState], None]
    ) -> None:
        assert isinstance(instance, HasFormulation)
        formulation = instance.formulation()
        self.instance, self.formulation, self.send = instance, formulation, send
        self.program = Program(formulation)
        self.search = instance.neighbourhood(instance.neighbourhoods()[0], Clock(), Random(0))
        self.best, self.cost = first, self._cost(first)
        self.bound = self.program.trivial_bound
        self.cuts = 0

    def solve(self) -> None:
        """Solves to the end. The receiver need not wait for that once a state says "proved"."""
        try:
            self._relax()
            if not self.proved:
                self._branch()
        except InfeasibleError:
            # Only a best solution that pays a penalty itself agrees with that.
            if not self.program.allowed[self.formulation.encode(self.best)].all():
                self.bound = self.cost
        self._report("precision")

    @property
    def proved(self) -> bool:
        """Whether the bound shows that the best solution is optimal."""
        return self.cost - self.bound <= (0 if self.program.whole else _REAL_GAP * abs(self.cost))

    def _relax(self) -> None:
        """Solves the linear relaxation, adding violated constraints until none is left."""
        while not self.proved:
            x = self.program.optimum()
            self._raise_bound(self.program.highs.getInfo().objective_function_value)
            self._round(x)
            if self.proved or not self._add(self.formulation.cuts(x)):
                return

    def _branch(self) -> None:
        """Solves the integer program.

        HiGHS takes no constraint during its search, so it starts again after each set of them.
        """
        highs = self.program.highs
        violated: dict[bytes, Row] = {}

        def inspect(x: Point) -> None:
            rows = self.formulation.cuts(np.rint(x))
            violated.update((row.variables.tobytes(), row) for row in rows)
            self._round(x)

        highs.cbMipImprovingSolution.subscribe(lambda event: inspect(event.data_out.mip_solution))
        highs.cbMipInterrupt.subscribe(
            lambda event: self._raise_bound(event.data_out.mip_dual_bound)
        )
        self.program.make_integral(self.cost)
        while not self.proved:
            self.program.suggest(self.formulation.encode(self.best).astype(np.float64))
            x = self.program.optimum()
            inspect(x)
            self._raise_bound(highs.getInfo().mip_dual_bound)
            if not self.formulation.cuts(np.rint(x)):
                return
            self._add(list(violated.values()))
            violated.clear()

    def _add(self, rows: list[Row]) -> bool:
        self.program.add(rows)
        self.cuts += len(rows)
        return bool(rows)

    def _round(self, x: Point) -> None:
        """Descends from the solution nearest to a point, in case that beats the best."""
        self.search.load(self.formulation.decode(x))
        self.search.descend()
        solution = self.search.solution()
        if (cost := self._cost(solution)) < self.cost:
            self.best, self.cost = solution, cost
            self._report()

    def _raise_bound(self, objective: float) -> None:
        if math.isfinite(objective) and (bound := self.program.bound(objective)) > self.bound:
            self.bound = bound
            self._report()

    def _report(self, stopped: str | None = None) -> None:
        if self.proved:
            self.bound, stopped = self.cost, "proved"
        self.send(SolverState(self.best, self.cost, self.bound, self.cuts, stopped))

    def _cost(self, solution: Solution) -> Value:
        return canonical_value(self.instance, solution) * sign_of(self.instance.sense)
