"""Annealing of a linear order by windows: two dozen consecutive items at a time.

What a window's own order is worth does not depend on the other items. So each window keeps the best
order that it has met, whatever happens in the rest. Annealing the whole order cannot do that: it
would have to meet the best version of all its parts at the same moment.

An item is put back by the heat-bath rule, as in annealer.pyx, but with a noise for each place.
"""

cimport cython
from libc.math cimport fabs, fmod, pow, sqrt
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memchr, memcpy, memmove

from noisebench.kernels.annealing.quantised cimport gumbels
from noisebench.kernels.arrays cimport address, as_ints, matrix_of
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.random cimport Random, below, uniform
from noisebench.kernels.weight cimport INT32, REAL, Matrix

cdef enum:
    WIDTH = 24  # the items in a window
    PLACES = 32  # a power of 2 above that. Gains and noises are multiples of it.
    LARGEST_MARGIN = 1 << 18  # after rounding, so that sums and noises fit in 32 bits
    NOISES = 64  # places at which an item's noises can begin
    NOISED_SWEEPS = 6
    SWEEPS = 8  # the last ones have no noise

# A window's first temperature is at most this share of the mean norm of its rows of margins. It is
# drawn from a range of so many times, since one window needs more heat than another.
cdef double _HOTTEST = 0.13, _RANGE = 8
cdef double _FALL = 0.8  # the share by which the temperature falls during the noised sweeps
# Steps of the golden ratio spread any number of windows evenly over the order.
cdef double _STEP = (3 - sqrt(5)) / 2


@cython.final
cdef class WindowAnnealer:
    """An annealer of the windows of an order.

    Args:
        margins: Entry [v, u] is the gain of having v before u, over having u before v.
        clock: The budget. Each place offered to an item is a trial.
        random: The stream for all random choices.
    """

    cdef object array
    cdef Matrix matrix
    cdef Clock clock
    cdef Random random
    cdef int width
    # The rest describes the present window, whose items are numbered from 0 as they first stood.
    cdef double margin[WIDTH][WIDTH]
    # PLACES times what one item gains by passing another, plus 1: see RoundedMargins in
    # annealer.pyx.
    cdef int32_t cell[WIDTH][WIDTH]
    cdef int32_t noise[NOISES + PLACES]
    cdef uint8_t order[PLACES]

    def __init__(self, margins, Clock clock not None, Random random not None):
        self.array, self.matrix = margins, matrix_of(margins)
        self.clock, self.random = clock, random
        self.width = min(WIDTH, self.matrix.n)

    def improve(self, order):
        """Spends what is left of the budget on an order, and returns one at least as good."""
        cdef int n = self.matrix.n, width = self.width, first
        cdef int64_t trials = SWEEPS * width * (width - 1)
        result = as_ints(order).copy()
        if result.shape != (n,) or result.min() < 0 or result.max() >= n:
            raise ValueError("not a solution of this instance")
        cdef int* items = <int*>address(result)
        cdef double centre = uniform(&self.random.rng)
        while 0 < trials <= self.clock.limit - self.clock.trials and not self.clock.over():
            self.clock.trials += trials
            centre = fmod(centre + _STEP, 1)
            first = max(0, min(<int>(centre * n) - width // 2, n - width))
            with nogil:
                self._improve_window(items + first)
            self.clock.poll_signals()
        return result

    cdef void _improve_window(self, int* items) noexcept nogil:
        cdef uint8_t best[PLACES]
        cdef int before[WIDTH]
        cdef int k
        cdef double share = _HOTTEST * pow(_RANGE, -uniform(&self.random.rng))
        cdef double rate = share * self._tabulate(items)
        if rate > 0 and self._anneal(rate, best) and self._true_gain(best) > 0:
            memcpy(before, items, self.width * sizeof(int))
            for k in range(self.width):
                items[k] = before[best[k]]

    cdef double _tabulate(self, const int* items) noexcept nogil:
        """Fills in a window's margins and cells. Returns the mean norm of a row, as rounded."""
        cdef int a, b, width = self.width
        cdef double largest = 0, norms = 0, squares, scaled, scale
        for a in range(width):
            for b in range(width):
                self.margin[a][b] = _entry(self.matrix, items[a], items[b])
                largest = max(largest, fabs(self.margin[a][b]))
        if largest < 1e-290:
            return 0
        scale = LARGEST_MARGIN / largest
        for a in range(width):
            squares = 0
            for b in range(width):
                scaled = scale * self.margin[a][b]
                self.cell[a][b] = 1 - PLACES * <int32_t>scaled
                squares += scaled * scaled
            norms += sqrt(squares)
        return norms / width

    cdef bint _anneal(self, double rate, uint8_t* best) noexcept nogil:
        """Cools from a rate in rounded units. True if it met a better order: then `best` is it."""
        cdef const float* samples
        cdef int64_t gain = 0, best_gain = 0
        cdef int k, sweep, item
        cdef float factor
        for k in range(self.width):
            self.order[k] = k
        for sweep in range(SWEEPS):
            factor = rate * (1 - _FALL * sweep / NOISED_SWEEPS) if sweep < NOISED_SWEEPS else 0
            samples = gumbels(self.random, NOISES + PLACES)
            for k in range(NOISES + PLACES):
                self.noise[k] = PLACES * <int32_t>(factor * samples[k])
            for item in range(self.width):
                gain += self._reinsert(item)
                if gain > best_gain:
                    best_gain = gain
                    memcpy(best, self.order, PLACES)
        return best_gain > 0

    cdef inline int32_t _reinsert(self, int item) noexcept nogil:
        """Moves an item to the place with the best noised gain. Returns the gain without noise."""
        cdef const int32_t* row = self.cell[item]
        cdef const int32_t* noise = self.noise + below(&self.random.rng, NOISES)
        cdef uint8_t* order = self.order
        cdef int32_t totals[PLACES]
        cdef int32_t total = 0, peak = noise[0]
        cdef int k, place, old = <uint8_t*>memchr(order, item, PLACES) - order
        totals[0] = 0
        for k in range(self.width):
            total += row[order[k]]
            totals[k + 1] = total
            peak = max(peak, total + noise[k + 1])
        place = peak & (PLACES - 1)
        if place < old:
            memmove(order + place + 1, order + place, old - place)
            order[place] = item
        elif place > old + 1:
            memmove(order + old, order + old + 1, place - 1 - old)
            order[place - 1] = item
        return (totals[place] - place) - (totals[old] - old)

    cdef double _true_gain(self, const uint8_t* order) noexcept nogil:
        """What a new order of the window gains by the true margins."""
        cdef double gain = 0
        cdef int early, late
        for late in range(self.width):
            for early in range(late):
                if order[early] > order[late]:
                    gain += self.margin[order[early]][order[late]]
        return gain


cdef inline double _entry(Matrix matrix, size_t row, size_t column) noexcept nogil:
    cdef size_t at = row * matrix.n + column
    if matrix.kind == REAL:
        return (<double*>matrix.cells)[at]
    if matrix.kind == INT32:
        return (<int32_t*>matrix.cells)[at]
    return (<int64_t*>matrix.cells)[at]
