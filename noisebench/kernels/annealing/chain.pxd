from libc.math cimport fabs
from libc.stdint cimport int64_t

from noisebench.kernels.annealing.cooling cimport CoolingCurve
from noisebench.kernels.neighbourhood cimport Neighbourhood


cdef class MarkovChain:
    # An annealing walk over any neighbourhood. A step is one trial of a random move.
    cdef readonly Neighbourhood search
    cdef CoolingCurve curve
    cdef readonly int64_t steps  # in this repetition
    cdef int64_t origin  # the step at which the curve began
    cdef readonly int64_t changes  # accepted moves that seemed to change the cost
    cdef readonly double temperature  # of the last step of the last curve

    # The walk has stagnated at step `stagnant`, unless it gains enough before.
    cdef int64_t patience, stagnant
    cdef double tolerance, gained

    # Called before each batch. Returns the step at which that must end, at the latest.
    cdef int64_t pause(self) except -1
    # Takes steps until the fuel ends, the walk stagnates or `steps` is `stop`.
    cdef void batch(self, int64_t stop) noexcept nogil
    # The error with which a delta is seen, when the variance is divided by `reduction`.
    cdef double misreading(self, double reduction) noexcept nogil


cdef inline void note_gain(MarkovChain chain, double gain, double cost) noexcept nogil:
    chain.gained += gain
    if chain.gained > chain.tolerance * fabs(cost):
        chain.gained = 0
        chain.stagnant = chain.steps + chain.patience
