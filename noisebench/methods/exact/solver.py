"""Cutting planes, then branching. It can be stopped at any moment, so it reports as it goes."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.methods.exact.program import Program
from noisebench.problems import Instance, Solution, Value
from noisebench.problems.protocols.formulation import Point, Row

_REAL_GAP = 1e-7


class News(NamedTuple):
    """Where the solver stands. Costs are values, negated if the problem maximises."""

    solution: Solution
    cost: Value
    bound: Value
    cuts: int
    stopped: str | None


class Solver:
    def __init__(self, instance: Instance, first: Solution, send: Callable[[News], None]) -> None:
        formulation = instance.formulation()
        assert formulation is not None
        self.instance, self.formulation, self.send = instance, formulation, send
        self.program = Program(formulation)
        self.search = instance.neighbourhood(instance.neighbourhoods()[0], Clock(), Random(0))
        self.best, self.cost = first, self._cost(first)
        self.bound = self.program.loosest
        self.cuts = 0

    def solve(self) -> None:
        """Whoever listens need not wait for the end once a report says "proved"."""
        self._relax()
        if not self.proved:
            self._branch()
        self._report("precision")

    @property
    def proved(self) -> bool:
        return self.cost - self.bound <= (0 if self.program.whole else _REAL_GAP * abs(self.cost))

    def _relax(self) -> None:
        """Solves the linear program with all the constraints, of which it adds the violated."""
        while not self.proved:
            x = self.program.optimum()
            self._raise_bound(self.program.highs.getInfo().objective_function_value)
            self._round(x)
            if self.proved or not self._add(self.formulation.cuts(x)):
                return

    def _branch(self) -> None:
        """HiGHS takes no constraint during its search, so it starts again after each set."""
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
        self.send(News(self.best, self.cost, self.bound, self.cuts, stopped))

    def _cost(self, solution: Solution) -> Value:
        return self.instance.value(solution) * (1 if self.instance.sense == "min" else -1)
