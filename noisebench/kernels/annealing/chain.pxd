from libc.math cimport fabs
from libc.stdint cimport int64_t

from noisebench.kernels.annealing.cooling cimport CoolingCurve
from noisebench.kernels.neighbourhood cimport Neighbourhood


cdef class MarkovChain:
    # The base class of simulated annealing's Markov chains, over any neighbourhood. A step is one
    # trial of a random move. A subclass says how a step is decided, in `run_batch`.
    cdef readonly Neighbourhood search
    cdef CoolingCurve curve
    cdef readonly int64_t steps  # in this repetition
    cdef int64_t origin  # the step at which the curve began
    cdef readonly int64_t changes  # accepted moves that seemed to change the cost
    cdef readonly double temperature  # of the last step of the last curve

    # The chain has stagnated when it reaches step `stagnant`. That is put off by `patience` steps
    # whenever the gains since the last time exceed `tolerance` times the cost.
    cdef int64_t patience, stagnant
    cdef double tolerance, gained

    # Called before each batch. Returns the step at which that must end, at the latest.
    cdef int64_t before_batch(self) except -1
    # Takes steps until the batch's work is used up, the chain stagnates or `steps` is `stop`.
    cdef void run_batch(self, int64_t stop) noexcept nogil
    # Draws the error with which a delta is observed, when its variance is divided by `reduction`.
    cdef double evaluation_noise(self, double reduction) noexcept nogil


cdef inline void note_gain(MarkovChain chain, double gain, double cost) noexcept nogil:
    """Counts an improvement, and puts off stagnation once they add up to enough."""
    chain.gained += gain
    if chain.gained > chain.tolerance * fabs(cost):
        chain.gained = 0
        chain.stagnant = chain.steps + chain.patience
