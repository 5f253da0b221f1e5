# distutils: define_macros = NB_FAST_GLUE=1
"""The base class of all neighbourhoods: the best solution, the batches and the Python interface.

neighbourhood.pxd is the contract, and describes the `cdef` methods.
"""

import numpy as np

from libc.math cimport INFINITY, isfinite
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from noisebench.kernels.arrays cimport address, as_ints, new_ints
from noisebench.kernels.clock cimport wall_time
from noisebench.kernels.noise cimport Noise, admits, draw_tail_gap, noise_of
from noisebench.kernels.random cimport bits, permute, scaled, uniform_sum

cdef dict _EXPLORATIONS = {
    "systematic": SYSTEMATIC,
    "random": RANDOM,
    "semi-exhaustive": SEMI_EXHAUSTIVE,
    "exhaustive": EXHAUSTIVE,
}

# Batches are sized to last about this long, which bounds the delay of a deadline or of Ctrl-C.
cdef double _BATCH_SECONDS = 2e-4
cdef Py_ssize_t _MOST_DELTAS = 1 << 27  # in one array, which then takes 1 GiB

include "attributes.pxi"
include "explore.pxi"
include "mutation.pxi"


cdef class Neighbourhood:
    """A solution and its moves, for local search. Costs are values, negated for a maximum.

    Args:
        length: The number of integers in a solution.
        items: The number of items. A move is an item and one of its options.
        most_options: The most options that any item can have.
        clock: The budget, which also counts the trials and the accepted moves.
        random: The stream for all random choices.
    """

    def __init__(
        self, int length, int items, int most_options, Clock clock not None, Random random not None
    ):
        self.clock = clock
        self.random = random
        self.length = length
        self.items = items
        self.arena = Arena()
        self.best = <int*>self.arena.take(length, sizeof(int))
        self.scratch = <int*>self.arena.take(length, sizeof(int))
        self.found = <int*>self.arena.take(most_options, sizeof(int))
        self.deltas = <double*>self.arena.take(most_options, sizeof(double))
        self.default_exploration = SYSTEMATIC
        self.most_terms = 1
        self.least_window = 1
        self.window = 1
        self.best_noised_move = Move(-1, 0, 0)
        self.batch_work = 16
        self.work_per_move = 8 + length // 8
        self.trials_to_tail = draw_tail_gap(&random.rng)

    # Operations for methods

    def walk(self, trials, str law, double rate, str exploration=None):
        """Tries moves, and makes those whose delta plus a noise is negative.

        Args:
            trials: How many moves to try; None for all that the budget has left. The budget also
                cuts a larger number.
            law: The noise: uniform, logarithmic, gaussian, logistic, threshold or data (see
                noise.pxd). Or ties, which ignores the rate and accepts any move that is no worse.
            rate: The scale of the noise, in units of cost.
            exploration: systematic, random, semi-exhaustive or exhaustive; None for the default.
        """
        cdef Noise noise = noise_of(law, rate, self.tolerance, self.most_terms)
        cdef int64_t left = self.clock.limit - self.clock.trials
        if trials is not None and trials < left:
            left = <int64_t>max(trials, 0)
        cdef Exploration how = exploration_of(self, exploration)
        explore_until(self, &noise, how, self.clock.trials + left, False)

    def descend(self, str exploration=None):
        """Makes improving moves until there is none or the budget ends.

        Args:
            exploration: As for `walk`. A random exploration cannot tell when no improving move is
                left, so it descends systematically.

        Returns:
            Whether the solution is a local optimum.
        """
        cdef Noise noise = noise_of("threshold", 0, self.tolerance, 0)
        cdef Exploration how = exploration_of(self, exploration)
        self.trials_since_move = 0
        explore_until(self, &noise, SYSTEMATIC if how == RANDOM else how, self.clock.limit, True)
        return self.trials_since_move >= self.moves

    def set_scan_order(self, order):
        """Makes cyclic explorations take the items in this order, rather than by their numbers.

        A sweep that follows a good solution builds a better one, and files often list their items
        in such an order. A class whose fast loops go on from item to item must follow it.

        Args:
            order: A permutation of the items. It is ignored if there are none.
        """
        entries = as_ints(order)
        cdef const int* items = <int*>address(entries)
        cdef int at
        if not self.items:
            return
        if not len(entries) == self.items == self.length or not self.is_permutation(items):
            raise ValueError("not an order of this neighbourhood's items")
        self.scan_successors = <int*>self.arena.take(self.items, sizeof(int))
        for at in range(self.items):
            self.scan_successors[items[at]] = items[(at + 1) % self.items]

    def randomise(self):
        """Starts again from a random solution. The best one is kept."""
        self.shuffle(self.scratch)
        self.set_current_solution(self.scratch)
        _randomise_scan_position(self)
        self.check()

    def load(self, solution):
        """Goes on from a given solution. The best one is kept.

        Args:
            solution: `length` integers.
        """
        entries = as_ints(solution)
        if entries.shape != (self.length,) or not self.valid(<int*>address(entries)):
            self.check()
            raise ValueError("not a solution of this instance")
        self.set_current_solution(<int*>address(entries))
        _randomise_scan_position(self)
        self.check()

    def restore_best(self):
        """Goes on from the best solution so far."""
        require_solution(self)
        if not self.at_best:
            self.write_best(self.scratch)
            self.read(self.scratch)
            self.forget_best()

    def forget_best(self):
        """Makes the current solution the best, as if the search began here."""
        require_solution(self)
        self.best_whole, self.best_real, self.at_best = self.whole, self.real, True

    def solution(self):
        """A copy of the current solution."""
        require_solution(self)
        result = new_ints(self.length)
        self.write(<int*>address(result))
        self.check()
        return result

    def best_solution(self):
        """A copy of the best solution so far."""
        if self.at_best or not self.loaded:
            return self.solution()
        result = new_ints(self.length)
        self.write_best(<int*>address(result))
        return result

    @property
    def cost(self):
        """The cost of the current solution."""
        return self.real + self.whole if self.real else self.whole

    @property
    def best_cost(self):
        """The cost of the best solution so far."""
        return self.best_real + self.best_whole if self.best_real else self.best_whole

    @property
    def exploration(self):
        """The default exploration."""
        return list(_EXPLORATIONS)[self.default_exploration]

    def weigh_item(self, int item):
        """An array of the deltas of an item's moves, without those that cannot be made.

        Each move counts as a trial, so the end of the budget can cut the array short.

        Args:
            item: From 0 to `items` - 1.
        """
        _require_move(self, item, None)
        cdef int span = <int>min(self.options(item), self.clock.limit - self.clock.trials)
        cdef int count = self.moves_below(item, 0, span, INFINITY) if span else 0
        self.clock.trials += span
        self.check()
        result = np.empty(count)
        memcpy(address(result), self.deltas, count * sizeof(double))
        return result

    def weigh_items(self, int first, int last):
        """The deltas of the items from `first` to before `last`, by item and by option.

        Each move counts as a trial. An entry is infinite if its move cannot be made, is beyond the
        item's options, or comes after the end of the budget.

        Args:
            first: From 0 to `items` - 1.
            last: Up to `items`.
        """
        if first or last:
            _require_move(self, first, None)
            _require_move(self, last - 1, None)
        cdef int item, k, span, count
        cdef Py_ssize_t width = 0
        for item in range(first, last):
            width = max(width, self.options(item))
        if width * (last - first) > _MOST_DELTAS:
            raise ValueError("the neighbourhood is too large for one array; weigh item by item")
        result = np.full((last - first, width), INFINITY)
        cdef double* cells = <double*>address(result) if width else NULL
        self.work_left = 0
        for item in range(first, last if self.moves else first):
            if self.work_left <= 0 and not self.next_batch(0):
                break
            span = <int>min(self.options(item), self.clock.limit - self.clock.trials)
            count = self.moves_below(item, 0, span, INFINITY) if span else 0
            for k in range(count):
                cells[(item - first) * width + self.found[k]] = self.deltas[k]
            self.clock.trials += span
            self.work_left -= 1 + span // 256
        self.check()
        return result

    # Single moves. They are slow, and leave the counting of trials to the caller.

    def count_options(self, int item):
        """How many moves an item has.

        Args:
            item: From 0 to `items` - 1.
        """
        _require_move(self, item, None)
        return self.options(item)

    def random_move(self):
        """A uniformly random (item, option)."""
        cdef Move move
        require_solution(self)
        if not self.moves:
            raise ValueError("the solution has no neighbour")
        self.draw(&move)
        self.check()
        return move.item, move.option

    def weigh(self, int item, int option):
        """A move's delta: the change in cost that it would bring. Infinite if it cannot be made.

        Args:
            item: From 0 to `items` - 1.
            option: From 0 to `count_options(item)` - 1.
        """
        _require_move(self, item, option)
        cdef double delta = self.delta(item, option)
        self.check()
        return delta

    def attributes(self, int item, int option):
        """The attributes that a move would take out and put in, as two lists of pairs.

        Both are empty if it cannot be made.

        Args:
            item: From 0 to `items` - 1.
            option: From 0 to `count_options(item)` - 1.
        """
        cdef Attributes changed
        changed.count = 0
        if isfinite(self.weigh(item, option)):
            self.describe(item, option, &changed)
        return _pairs(changed.removed, changed.count), _pairs(changed.added, changed.count)

    def move(self, int item, int option):
        """Makes a move, be it better or worse.

        Args:
            item: From 0 to `items` - 1.
            option: From 0 to `count_options(item)` - 1.
        """
        cdef double delta = self.weigh(item, option)
        if not isfinite(delta):
            raise ValueError(f"move ({item}, {option}) cannot be made from this solution")
        self.commit(item, option, delta)
        self.check()

    # What subclasses define

    cdef int options(self, int item) noexcept nogil:
        return 0

    cdef double delta(self, int item, int option) noexcept nogil:
        return INFINITY

    cdef void apply(self, int item, int option) noexcept nogil:
        pass

    cdef bint valid(self, const int* solution) noexcept nogil:
        return self.is_permutation(solution)

    cdef void read(self, const int* solution) noexcept nogil:
        pass

    cdef void write(self, int* solution) noexcept nogil:
        pass

    cdef void shuffle(self, int* solution) noexcept nogil:
        permute(&self.random.rng, solution, self.length)

    # What subclasses may speed up

    cdef int moves_below(self, int item, int first, int last, double threshold) noexcept nogil:
        cdef int option, count = 0
        for option in range(first, last):
            self.found[count] = option
            self.deltas[count] = self.delta(item, option)
            count += self.deltas[count] < threshold
        return count

    cdef int scan_until_accepted(
        self, OptionRange* scanned, int64_t most, const Noise* noise
    ) noexcept nogil:
        cdef int count = self.moves_below(
            scanned.item, scanned.first, scanned.last, noise.max_delta
        )
        return first_passing(self, noise, scanned.item, count)

    cdef int64_t sample_until_accepted(
        self, const Noise* noise, int64_t most, Move* move
    ) noexcept nogil:
        cdef int64_t drawn
        for drawn in range(1, most + 1):
            self.draw(move)
            move.delta = self.delta(move.item, move.option)
            if admits(noise, move.delta, bits(&self.random.rng)):
                return drawn
            if drawn >= self.work_left:  # `delta` may charge for work of its own
                most = drawn
                break
        move.item = -1
        return most

    cdef void fast_choices(self, const Noise* noise, int64_t stop, bint descending) noexcept nogil:
        pass

    cdef void draw(self, Move* move) noexcept nogil:
        """Draws an item, then an option. That is uniform only if all items have equally many."""
        cdef uint64_t word
        cdef int options = 0
        while not options:
            word = bits(&self.random.rng)
            move.item = scaled(<uint32_t>(word >> 32), self.items)
            options = self.options(move.item)
            move.option = scaled(<uint32_t>word, options)

    cdef void draw_weighed(self, Move* moves, int count) noexcept nogil:
        cdef int k
        for k in range(count):
            self.draw(moves + k)
            moves[k].delta = self.delta(moves[k].item, moves[k].option)

    cdef void describe(self, int item, int option, Attributes* changed) noexcept nogil:
        describe_assignment(changed, item, 0, 0)

    cdef int terms(self, int item, int option) noexcept nogil:
        return self.most_terms

    cdef void add_data_noise(self, int item, int count, double rate) noexcept nogil:
        cdef int k
        for k in range(count):
            self.deltas[k] += rate * uniform_sum(&self.random.rng, self.terms(item, self.found[k]))

    cdef bint mutate(self, const Mutation* mutation) noexcept nogil:
        return _mutate(self, mutation)

    cdef void keep_best(self) noexcept nogil:
        self.write(self.best)

    cdef void write_best(self, int* solution) noexcept nogil:
        memcpy(solution, self.best, self.length * sizeof(int))

    # Bookkeeping

    cdef void commit(self, int item, int option, double delta) noexcept nogil:
        if self.at_best and delta >= 0:
            self.keep_best()
            self.at_best = False
        self.apply(item, option)
        self.clock.accepted += 1
        self.trials_since_move = 0
        self.work_left -= self.work_per_move
        if self.whole < self.best_whole or self.real < self.best_real:
            self.note_cost()

    cdef void note_cost(self) noexcept nogil:
        """Makes the current solution the best."""
        self.best_whole, self.best_real, self.at_best = self.whole, self.real, True
        if self.trace is not None:
            self.trace.note(self.whole + self.real)

    cdef void set_current_solution(self, const int* solution) noexcept nogil:
        if self.at_best:
            self.keep_best()
            self.at_best = False
        self.read(solution)
        self.trials_since_move = 0
        if not self.loaded or self.whole < self.best_whole or self.real < self.best_real:
            self.note_cost()
        self.loaded = True

    cdef bint next_batch(self, double began) except -1:
        """Starts a batch, and resizes it if the last was too short or too long.

        `began` is the wall time at which the last batch began, or 0 before the first.
        """
        cdef double lasted
        if began and self.work_left <= 0:
            lasted = wall_time() - began
            if lasted < _BATCH_SECONDS:
                self.batch_work = min(2 * self.batch_work, 1 << 20)
            elif lasted > 4 * _BATCH_SECONDS:
                self.batch_work = max(self.batch_work // 4, 1)
        self.work_left = self.batch_work
        self.check()
        self.clock.poll_signals()
        return not self.clock.over()

    cdef int check(self) except -1:
        """Compiled neighbourhoods cannot fail inside a batch, so there is nothing to raise."""
        return 0

    cdef bint is_permutation(self, const int* solution) noexcept nogil:
        cdef int k
        memset(self.scratch, 0, self.length * sizeof(int))
        for k in range(self.length):
            if not 0 <= solution[k] < self.length or self.scratch[solution[k]]:
                return False
            self.scratch[solution[k]] = 1
        return True


cdef int explore_until(
    Neighbourhood search, const Noise* noise, Exploration how, int64_t stop, bint descending
) except -1:
    cdef double began = 0
    require_solution(search)
    while search.moves and search.next_batch(began):
        began = wall_time()
        with nogil:
            explore(search, noise, how, stop, descending)
        if search.work_left > 0:
            break
    finish_choice(search)
    return search.check()


cdef Exploration exploration_of(Neighbourhood search, str name) except *:
    if name is None:
        return search.default_exploration
    if name not in _EXPLORATIONS:
        raise ValueError(f"unknown exploration {name!r}; choose from {', '.join(_EXPLORATIONS)}")
    return _EXPLORATIONS[name]


cdef void _randomise_scan_position(Neighbourhood search) noexcept:
    """Makes a cyclic exploration begin at a random move."""
    cdef Move move
    if search.moves:
        search.draw(&move)
        search.item, search.option = move.item, move.option


cdef int require_solution(Neighbourhood search) except -1:
    if not search.loaded:
        raise RuntimeError("the search has no solution yet: load or randomise it first")
    return 0


cdef int _require_move(Neighbourhood search, int item, option) except -1:
    """Raises unless there is a solution, this item and, if it is not None, this option."""
    require_solution(search)
    if not 0 <= item < search.items:
        raise IndexError(f"there is no item {item}")
    if option is not None and not 0 <= option < search.options(item):
        raise IndexError(f"item {item} has no option {option}")
    return 0
