# The interface for a method that is written in Cython and decides move by move.
#
# It keeps the budget for the method, as `noisebench.plugin.Search` does in Python. While few moves
# are made, random ones are drawn and weighed many at a time, in the neighbourhood's own loop. A
# trial then costs the method only a few inline instructions. docs/cython.md lists the members
# that stay from release to release.
cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.hints cimport rarely, usually
from noisebench.kernels.neighbourhood cimport Attributes, Move, Neighbourhood
from noisebench.kernels.random cimport below as draw_below, uniform as draw_uniform

cdef enum:
    MOST_DRAWN = 64


@cython.final
cdef class CompiledSearch:
    cdef Neighbourhood search
    # The inline functions have the search's clock, `work_left` and cost here, one pointer nearer.
    cdef Clock clock
    cdef int work_left
    cdef double known_cost
    cdef bint knows_cost
    cdef object on_futile_call  # None, or called whenever a trial is asked for in vain
    cdef double batch_began
    cdef int64_t trials_at_move  # the clock's trials when the last move was made
    cdef int64_t usual_wait  # a running mean of the trials from one move to the next

    # Random moves from the current solution with their deltas, from drawn[1] up to `final`. `draw`
    # gave `latest` last. drawn[0] is no move.
    cdef Move drawn[MOST_DRAWN + 1]
    cdef const Move* latest
    cdef const Move* final

    # The slow paths.
    cdef bint _next_batch(self) except -1 nogil
    cdef void _draw_more(self) noexcept nogil
    cdef double _weigh(self, int item, int option) except? -INFINITY nogil
    cdef int _require(self, int item, int option) except -1 nogil

    cdef inline bint _has_work(self) noexcept nogil:
        """Takes a unit of the batch's work, and says whether any is left, and a trial too."""
        self.work_left -= 1
        return usually(self.work_left > 0) and usually(self.clock.trials < self.clock.limit)

    cdef inline bint running(self) except -1 nogil:
        """Whether the budget, or the share in force, has a trial left, and there is a move to try.

        Every so often it reads the clock and lets signal handlers run.
        """
        return self._has_work() or self._next_batch()

    cdef inline Move draw(self) noexcept nogil:
        """A uniformly random move. If there is none, it is one that weighs infinity."""
        if rarely(self.latest == self.final):
            self._draw_more()
        self.latest += 1
        return Move(self.latest.item, self.latest.option, 0)

    cdef inline double weigh(self, Move move) except? -INFINITY nogil:
        """A move's change in cost, as one trial. It is infinite if it cannot be made or paid."""
        cdef bint is_latest = move.item == self.latest.item and move.option == self.latest.option
        if usually(is_latest) and self._has_work():
            self.clock.trials += 1
            return self.latest.delta
        return self._weigh(move.item, move.option)

    # Makes a move if it can, and returns whether it did. That is one trial if no move was weighed
    # since the last one was made.
    cdef bint apply(self, Move move) except -1 nogil

    cdef inline double cost(self) noexcept nogil:
        """The cost of the current solution."""
        if rarely(not self.knows_cost):
            self.known_cost, self.knows_cost = self.search.whole + self.search.real, True
        return self.known_cost

    cdef inline double best_cost(self) noexcept nogil:
        """The cost of this search's best solution."""
        return self.search.best_whole + self.search.best_real

    cdef inline int items(self) noexcept nogil:
        """The number of items."""
        return self.search.items

    cdef inline double uniform(self) noexcept nogil:
        """A uniform number in ]0, 1[, from the run's stream."""
        return draw_uniform(&self.search.random.rng)

    cdef inline int below(self, int size) noexcept nogil:
        """A uniform whole number from 0 to size - 1, from the run's stream."""
        return draw_below(&self.search.random.rng, size)

    # How much of the budget, or of the share in force, is spent: from 0 to 1.
    cdef double progress(self) noexcept nogil
    # The number of moves of an item.
    cdef int options(self, int item) except -1 nogil
    # Fills in what a move would take out of the solution and put into it; nothing if it cannot be
    # made. That is no trial.
    cdef int attributes(self, Move move, Attributes* attributes) except -1 nogil
