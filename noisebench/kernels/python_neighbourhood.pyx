# distutils: define_macros = NB_FAST_GLUE=1
"""The adapter for a user's neighbourhood whose moves are written in Python.

A batch cannot raise an exception. So the first one is stored, no more Python is called, the batch
is cut short, and `check` raises it afterwards.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs, isfinite
from libc.stdint cimport int64_t

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.neighbourhood cimport Move, Neighbourhood
from noisebench.kernels.random cimport Random, uniform


@cython.final
cdef class PythonNeighbourhood(Neighbourhood):
    """A `Neighbourhood` that calls a user's Python object for deltas and moves.

    Args:
        instance: The `UserInstance` (see problems/user/) that wraps the user's problem.
        counts: The number of options of each item.
        clock: The budget.
        random: The stream for all random choices.
    """

    cdef object instance, state, delta_method, error
    cdef int sign
    cdef bint integral
    cdef int64_t* moves_before  # how many moves the earlier items have

    def __init__(self, instance, counts, Clock clock, Random random):
        super().__init__(instance.n, len(counts), max(counts), clock, random)
        self.instance = instance
        self.sign = 1 if instance.sense == "min" else -1
        self.integral = instance.integral
        self.moves_before = <int64_t*>self.arena.take(self.items + 1, sizeof(int64_t))
        for item, count in enumerate(counts):
            self.moves_before[item + 1] = self.moves_before[item] + count
        self.moves = self.moves_before[self.items]

    def best_solution(self):
        """A copy of the best solution so far, provided that the deltas have led to its value."""
        solution = Neighbourhood.best_solution(self)
        value, summed = self.instance.value(solution), self.sign * self.best_cost
        if abs(value - summed) > 1e5 * self.tolerance:
            raise ValueError(
                f"the deltas of {self.instance.problem} add up to {summed} for a solution of "
                f"value {value}; `noisebench conform` finds the move at fault"
            )
        return solution

    cdef int check(self) except -1:
        if self.error is not None:
            raise self.error
        return 0

    cdef void fail(self, error) noexcept:
        """Stores an exception for `check`, and ends the batch."""
        self.error = error
        self.work_left = 0

    cdef object change(self, int item, int option):
        """A move's change in value, or None."""
        change = self.delta_method(item, option)
        if change is None or (type(change) is int and self.integral):
            return change
        return self.instance.number(change, "delta")

    cdef int options(self, int item) noexcept nogil:
        return <int>(self.moves_before[item + 1] - self.moves_before[item])

    cdef void draw(self, Move* move) noexcept nogil:
        """Draws a number among all the moves, and finds its item by bisection."""
        cdef int64_t index = min(<int64_t>(uniform(&self.random.rng) * self.moves), self.moves - 1)
        cdef int middle, low = 0, high = self.items
        while high - low > 1:
            middle = (low + high) // 2
            if self.moves_before[middle] <= index:
                low = middle
            else:
                high = middle
        move.item, move.option = low, <int>(index - self.moves_before[low])

    cdef double delta(self, int item, int option) noexcept nogil:
        with gil:
            try:
                if self.error is None and (change := self.change(item, option)) is not None:
                    return self.sign * <double>change
            except BaseException as error:
                self.fail(error)
        return INFINITY

    cdef void apply(self, int item, int option) noexcept nogil:
        with gil:
            try:
                if self.error is None:
                    self.make(item, option)
            except BaseException as error:
                self.fail(error)

    cdef int make(self, int item, int option) except -1:
        """The body of `apply`, which may raise."""
        change = self.change(item, option)
        if change is None:
            raise ValueError(f"delta({item}, {option}) gave a number, and then None")
        self.state.apply(item, option)
        self.add(change)
        return 0

    cdef int add(self, change) except -1:
        """Adds a change in value to the cost. With real values, the tolerance grows with the cost.
        """
        if self.integral:
            self.whole += self.sign * change
        else:
            self.real += self.sign * change
            self.tolerance = max(self.tolerance, 1e-12 * fabs(self.real))
            if not isfinite(self.real):
                raise OverflowError("the value is no longer finite")
        return 0

    cdef bint valid(self, const int* solution) noexcept nogil:
        with gil:
            try:
                self.instance.check(_listed(solution, self.length))
                return True
            except BaseException as error:
                if not isinstance(error, ValueError):
                    self.fail(error)
        return False

    cdef void read(self, const int* solution) noexcept nogil:
        with gil:
            try:
                if self.error is None:
                    self.begin(_listed(solution, self.length))
            except BaseException as error:
                self.fail(error)

    cdef int begin(self, list solution) except -1:
        """The body of `read`, which may raise."""
        self.whole, self.real = 0, 0
        self.add(self.instance.value(solution))
        self.state = self.instance.definition.moves(solution)
        self.delta_method = self.state.delta
        return 0

    cdef void write(self, int* solution) noexcept nogil:
        with gil:
            try:
                if self.error is None:
                    _store(self.state.solution, solution, self.length)
            except BaseException as error:
                self.fail(error)

    cdef void shuffle(self, int* solution) noexcept nogil:
        with gil:
            try:
                _store(self.instance.random_solution(self.random), solution, self.length)
            except BaseException as error:
                self.fail(error)


cdef list _listed(const int* solution, int length):
    return [solution[k] for k in range(length)]


cdef int _store(entries, int* solution, int length) except -1:
    """Copies a Python sequence into a solution."""
    cdef int k
    if isinstance(entries, np.ndarray):
        entries = entries.tolist()
    if len(entries) != length:
        raise ValueError(f"the solution has {len(entries)} entries, but n is {length}")
    for k in range(length):
        solution[k] = entries[k]
    return 0
