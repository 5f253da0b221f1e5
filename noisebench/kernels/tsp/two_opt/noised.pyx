"""2-opt descents on noised distances, which are computed as they are needed, in O(n) memory."""

from libc.math cimport INFINITY

from noisebench.kernels.neighbourhood cimport Neighbourhood
from noisebench.kernels.noised_weights cimport NoisedWeights, noised_weight
from noisebench.kernels.random cimport below
from noisebench.kernels.tsp.metric cimport distance
from noisebench.kernels.tsp.neighbour_table cimport listed_neighbour, read_lists
from noisebench.kernels.tsp.two_level_tour cimport (
    TourNeighbourhood, TourNode, TwoLevelTour, adjacent, next_city, side_of,
)


cdef class NoisedTwoOpt(Neighbourhood):
    """Evaluates 2-opt moves on noised distances, and makes them in another search's tour.

    It holds no solution itself, and the other search keeps the true cost and the best tour. Its
    moves are those of `NeighbourListTwoOpt`.

    Args:
        tour: The search whose tour it changes, and whose clock and random stream it uses.
        lists: The neighbour lists.
        noised: The perturbation of the distances.
    """

    def __init__(self, TourNeighbourhood tour not None, lists, NoisedWeights noised not None):
        if not tour.length == noised.n == len(lists.counts):
            raise ValueError("the tour, the lists and the noise belong to different instances")
        super().__init__(tour.length, tour.items, lists.counts.max(), tour.clock, tour.random)
        self.search, self.noised = tour, noised
        self.arrays = read_lists(lists, &self.lists)
        self.moves = lists.size if self.items else 0
        self.least_window = 8
        self.work_per_move = tour.work_per_move

    def descend_at(self, double rate):
        """Draws a new perturbation, and descends under it, starting from a random city.

        Args:
            rate: As for `NoisedWeights.draw`.

        Returns:
            Whether it reached a local optimum before the budget ended.
        """
        self.noised.draw(rate)
        self.least = -INFINITY if self.search.distances.negative else -rate
        self.loaded = self.search.loaded
        self.item, self.option = below(&self.random.rng, self.length), 0
        return self.descend()

    cdef int options(self, int item) noexcept nogil:
        return self.lists.counts[item]

    cdef double delta(self, int item, int option) noexcept nogil:
        return _joining_delta(self, item, listed_neighbour(&self.lists, item, option), INFINITY)

    cdef int moves_below(self, int item, int first, int last, double threshold) noexcept nogil:
        cdef int option, count = 0
        cdef double delta
        for option in range(first, last):
            delta = _joining_delta(
                self, item, listed_neighbour(&self.lists, item, option), threshold
            )
            self.found[count], self.deltas[count] = option, delta
            count += delta < threshold
        self.work_left -= 8 * (last - first)
        return count

    cdef void apply(self, int item, int option) noexcept nogil:
        cdef int c = listed_neighbour(&self.lists, item, option)
        cdef bint back = c < item
        cdef TwoLevelTour* tour = &self.search.tour
        self.search.exchange(item, next_city(tour, item, back), c, next_city(tour, c, back))
        self.note_true_cost()

    cdef void note_true_cost(self) noexcept nogil:
        if self.search.whole < self.search.best_whole or self.search.real < self.search.best_real:
            self.search.note_cost()


cdef inline double _joining_delta(NoisedTwoOpt self, int a, int c, double threshold) noexcept nogil:
    """The noised delta of joining a and c. It may be infinite if it is not below the threshold."""
    if adjacent(&self.search.tour, a, c):
        return INFINITY
    cdef const TourNode* nodes = self.search.tour.nodes
    cdef int i = side_of(&self.search.tour, a, c < a), j = side_of(&self.search.tour, c, c < a)
    cdef int b = nodes[a].link[i], d = nodes[c].link[j]
    cdef double cut = noised_weight(self.noised, a, b, nodes[a].length[i])
    cut += noised_weight(self.noised, c, d, nodes[c].length[j])
    cdef double added = noised_weight(self.noised, a, c, distance(&self.search.metric, a, c))
    if (added + self.least) - cut >= threshold:
        return INFINITY
    # Rounding is monotonic, so this is negative only if truly so, and the descent cannot cycle.
    added += noised_weight(self.noised, b, d, distance(&self.search.metric, b, d))
    return added - cut
