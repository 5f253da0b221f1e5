# Random trials that are drawn in advance, by vector code, for the random exploration.
#
# A trial is three random numbers: two from which a neighbourhood makes a move, and the chance that
# picks its noise, as in `admits`. None depends on the solution, so the trials that follow an
# accepted move are as good as new. Each also has a limit, from which no delta passes with that
# chance. One comparison with it rejects nearly all the moves that fail.
cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.bulk.noises cimport BulkNoise
from noisebench.kernels.noise cimport DATA, THRESHOLD, Noise, admits
from noisebench.kernels.weight cimport typed_threshold, weight

cdef enum:
    TRIALS = 256  # are drawn at once

# The coming trials. Trial k has the numbers firsts[k], firsts[TRIALS + k] and firsts[2 * TRIALS +
# k]. The limits are int32 for deltas of that type, and doubles for the others. They are `step`
# bytes apart, since a law that needs no chance has one for all.
cdef struct Stock:
    size_t count
    const uint32_t* firsts
    const char* limit
    size_t step


@cython.final
cdef class RandomTrials:
    cdef Arena arena
    cdef BulkNoise source
    cdef uint32_t first_size, second_size
    cdef bint apart_on_cycle
    cdef uint32_t* numbers
    cdef int used  # the neighbourhood adds the trials that it has made
    cdef void* limits
    cdef double rate  # for which the limits were computed; 0 if they were not
    cdef int32_t whole_threshold

    # Draws new trials.
    cdef void restock(self) noexcept nogil
    # Computes the limits for a rate, as int32 if `whole`.
    cdef void set_limits(self, double rate, bint whole) noexcept nogil


cdef inline Stock coming_moves(RandomTrials trials, size_t most) noexcept nogil:
    """From 1 to `most` trials, without limits."""
    if trials.used == TRIALS:
        trials.restock()
    return Stock(min(most, <size_t>(TRIALS - trials.used)), trials.numbers + trials.used, NULL, 0)


cdef inline Stock coming_trials(
    RandomTrials trials, size_t most, const weight* like, const Noise* noise
) noexcept nogil:
    """From 1 to `most` trials, with their limits for deltas of the type of `like`."""
    cdef Stock stock = coming_moves(trials, most)
    if noise.law != THRESHOLD and noise.law != DATA:
        if trials.rate != noise.rate:
            trials.set_limits(noise.rate, weight is int32_t)
        stock.step = sizeof(int32_t) if weight is int32_t else sizeof(double)
        stock.limit = <char*>trials.limits + stock.step * trials.used
    elif weight is int32_t:
        trials.whole_threshold = typed_threshold(like, noise.max_delta)
        stock.limit = <char*>&trials.whole_threshold
    else:
        stock.limit = <char*>&noise.max_delta
    return stock


cdef inline bint within_limit(const Stock* stock, weight delta) noexcept nogil:
    """Whether a delta is below the limit to which the stock points."""
    if weight is int32_t:
        return delta < (<const int32_t*>stock.limit)[0]
    else:
        return delta < (<const double*>stock.limit)[0]


cdef inline bint is_admitted(
    const Stock* stock, size_t k, const Noise* noise, weight delta
) noexcept nogil:
    """Whether trial k admits a delta, as `admits` has it. The stock must point to its limit."""
    if not within_limit(stock, delta):
        return False
    return admits(noise, delta, <uint64_t>stock.firsts[2 * TRIALS + k] << 32 | 0x80000000U)
