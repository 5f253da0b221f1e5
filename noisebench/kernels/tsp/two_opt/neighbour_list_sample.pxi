# Random moves from neighbour lists. It is part of neighbour_list.pyx.
#
# A trial takes two words from the random stream, one for its pair of cities and one for its noise,
# and neither depends on the tour. So trials are drawn ahead, many at a time, and their reads of
# memory overlap. The search's own stream moves on only as they are used, so no result changes.

from libc.string cimport memcmp

from noisebench.kernels.noise cimport admits, rejection_bound
from noisebench.kernels.tsp.neighbour_table cimport TableCity


cdef inline int64_t _sample_until_accepted(
    NeighbourListTwoOpt self, const Noise* noise, int64_t most, Move* move
) noexcept nogil:
    cdef const DrawnTrial* trial
    cdef int64_t tried = 0
    cdef int k, last
    cdef double delta
    if self.used and memcmp(&self.random.rng, &self.trials[self.used - 1].rng, sizeof(Rng)):
        self.drawn = self.used = 0  # something else has drawn from the stream since
    move.item = -1
    while tried < most and move.item < 0:
        if self.used == self.drawn:
            # Their number grows only while they are all used, so at most about half are wasted.
            _draw_ahead(self, min(2 * self.drawn + 1, MOST_DRAWN))
        last = <int>min(self.drawn, self.used + most - tried)
        for k in range(self.used, last):
            trial = self.trials + k
            delta = _listed_delta(
                self, trial.a, trial.c, trial.length, rejection_bound(noise, trial.chance)
            )
            if admits(noise, delta, trial.chance):
                move[0], last = Move(trial.a, trial.option, delta), k + 1
                break
        tried += last - self.used
        self.used, self.random.rng = last, self.trials[last - 1].rng
    return tried


cdef void _draw_ahead(NeighbourListTwoOpt self, int count) noexcept nogil:
    """Draws the next trials. Each loop prefetches what the next one, or the trial, reads."""
    cdef DrawnTrial* trial
    cdef Rng rng = self.random.rng
    cdef Move move
    cdef int k
    for k in range(count):
        trial = self.trials + k
        _draw_pair(self, &rng, &move)
        trial.chance = bits(&rng)
        trial.rng = rng
        trial.a, trial.option = move.item, move.option
        trial.entry = self.table.cities[move.item].start + move.option
        prefetch(self.table.neighbours + trial.entry)
        prefetch(self.table.lengths + trial.entry)
    for k in range(count):
        trial = self.trials + k
        if self.table.neighbours:
            trial.c = self.table.neighbours[trial.entry]
            trial.length = self.table.lengths[trial.entry]
        else:
            self.table.fill(trial.a, trial.option, trial.option + 1, &trial.c, &trial.length)
        prefetch(self.tour.nodes + trial.a)
        prefetch(self.tour.nodes + trial.c)
    self.drawn, self.used = count, 0


cdef inline void _draw_pair(NeighbourListTwoOpt self, Rng* rng, Move* move) noexcept nogil:
    """Draws uniformly among all the pairs of a city and an entry of its list."""
    cdef const TableCity* cities = self.table.cities
    cdef int64_t number = min(<int64_t>(uniform(rng) * self.table.size), self.table.size - 1)
    cdef size_t city = self.table.guide[number >> self.table.shift]
    city += cities[city + 1].pairs_before <= number  # one step, without a branch, mostly suffices
    while cities[city + 1].pairs_before <= number:
        city += 1
    move.item, move.option = <int>city, <int>(number - cities[city].pairs_before)
