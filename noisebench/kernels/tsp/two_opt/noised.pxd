from noisebench.kernels.neighbourhood cimport Neighbourhood
from noisebench.kernels.noised_weights cimport NoisedWeights
from noisebench.kernels.tsp.neighbour_table cimport ListArrays
from noisebench.kernels.tsp.two_level_tour cimport TourNeighbourhood


cdef class NoisedTwoOpt(Neighbourhood):
    # Evaluates 2-opt moves on noised distances, and makes them in the tour of `search`.
    cdef TourNeighbourhood search
    cdef NoisedWeights noised
    cdef object arrays  # owns what `lists` points to
    cdef ListArrays lists
    cdef double least  # no perturbed distance is lower

    # After a move: tells `search` if its tour is the best so far, by the true distances.
    cdef void note_true_cost(self) noexcept nogil
