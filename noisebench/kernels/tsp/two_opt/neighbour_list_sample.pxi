# Random moves from neighbour lists. It is part of neighbour_list.pyx.
#
# Which two cities a trial would join does not depend on the tour. So they are looked up ahead, for
# many trials at a time, and the reads of memory overlap.

from noisebench.kernels.bulk.trials cimport TRIALS, Stock, coming_moves, coming_trials, is_admitted
from noisebench.kernels.tsp.neighbour_table cimport TableCity


cdef inline int64_t _sample_until_accepted(
    NeighbourListTwoOpt self, const Noise* noise, int64_t most, Move* move
) noexcept nogil:
    """Goes through the trials that are looked up."""
    if self.next_pair == self.pairs_found:
        _look_ahead(self)
    cdef const ListedPair* pair = self.pairs + self.next_pair
    cdef Stock stock = coming_trials(
        self.trials, min(most, self.pairs_found - self.next_pair), <double*>NULL, noise
    )
    cdef size_t k
    cdef double delta
    for k in range(stock.count):
        delta = _listed_delta(self, pair.a, pair.c, pair.length, (<double*>stock.limit)[0])
        if is_admitted(&stock, k, noise, delta):
            move[0], stock.count = Move(pair.a, pair.option, delta), k + 1
            break
        pair += 1
        stock.limit += stock.step
    else:
        move.item = -1
    self.next_pair += stock.count
    self.trials.used += stock.count
    return stock.count


cdef inline void _draw(NeighbourListTwoOpt self, Move* move) noexcept nogil:
    """Takes the move of the next trial."""
    if self.next_pair == self.pairs_found:
        _look_ahead(self)
    move.item, move.option = self.pairs[self.next_pair].a, self.pairs[self.next_pair].option
    self.next_pair += 1
    self.trials.used += 1


cdef void _look_ahead(NeighbourListTwoOpt self) noexcept nogil:
    """Finds the next trials' pairs. Each loop prefetches what the next one, or the trial, reads."""
    cdef Stock stock = coming_moves(self.trials, MOST_AHEAD)
    cdef ListedPair* pair
    cdef Move move
    cdef size_t k
    for k in range(stock.count):
        pair = self.pairs + k
        _pick_pair(self, <uint64_t>stock.firsts[k] << 32 | stock.firsts[TRIALS + k], &move)
        pair.a, pair.option = move.item, move.option
        pair.entry = self.table.cities[move.item].start + move.option
        prefetch(self.table.neighbours + pair.entry)
        prefetch(self.table.lengths + pair.entry)
    for k in range(stock.count):
        pair = self.pairs + k
        if self.table.neighbours:
            pair.c = self.table.neighbours[pair.entry]
            pair.length = self.table.lengths[pair.entry]
        else:
            self.table.fill(pair.a, pair.option, pair.option + 1, &pair.c, &pair.length)
        prefetch(self.tour.nodes + pair.a)
        prefetch(self.tour.nodes + pair.c)
    self.pairs_found, self.next_pair = stock.count, 0


cdef inline void _pick_pair(NeighbourListTwoOpt self, uint64_t word, Move* move) noexcept nogil:
    """Turns random bits into any pair of a city and an entry of its list, uniformly."""
    cdef const TableCity* cities = self.table.cities
    cdef int64_t number = scaled_word(word, self.table.size)
    cdef size_t city = self.table.guide[number >> self.table.shift]
    city += cities[city + 1].pairs_before <= number  # one step, without a branch, mostly suffices
    while cities[city + 1].pairs_before <= number:
        city += 1
    move.item, move.option = <int>city, <int>(number - cities[city].pairs_before)
