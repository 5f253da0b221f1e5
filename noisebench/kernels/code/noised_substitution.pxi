# Codes under perturbed data. It is part of substitution.pyx.

from libc.stdint cimport uint64_t

from noisebench.kernels.random cimport bits

cdef enum Kind:
    NOISE
    VERTICES
    EDGES

cdef int64_t _ONE = 1 << 24  # weights are in fixed point, so that a descent cannot cycle


cdef inline int64_t _chance(uint64_t key) noexcept nogil:
    """A number below _ONE that looks random. The constants are those of SplitMix64."""
    key = (key ^ key >> 30) * 0xBF58476D1CE4E5B9ULL
    return <int64_t>((key ^ key >> 27) * 0x94D049BB133111EBULL >> 40)


@cython.final
cdef class NoisedSubstitution(_Words):
    """The same moves, when the pairs that are too close have random weights.

    With "noise", every vector v of the space has a k(v) uniform in [1 - r, 1 + r], and a pair
    weighs k(x) + k(y) (Charon and Hudry 2001, §3.4). With "vertices" a share r of the vectors is
    forgotten, and with "edges" a share r of the pairs. Hashes stand for a table of all vectors.
    """

    cdef Kind kind
    cdef int64_t rate
    cdef uint64_t* keys  # for each position and symbol; a vector's hash is the sum of its keys
    cdef uint64_t* hashes
    cdef int* near  # the words within distance d of the one in hand
    cdef int near_count

    def __init__(self, int q, int n, int m, int d, str kind, Clock clock, Random random):
        super().__init__(q, n, m, d, clock, random)
        self.kind = {"noise": NOISE, "vertices": VERTICES, "edges": EDGES}[kind]
        self.keys = <uint64_t*>self.arena.take(n * q, sizeof(uint64_t))
        self.hashes = <uint64_t*>self.arena.take(m, sizeof(uint64_t))
        self.near = <int*>self.arena.take(m, sizeof(int))
        self.least_window = self.window = n * (q - 1)

    def redraw(self, double rate):
        """New weights, which hold from the next `load`. The rate is from 0 to 1."""
        cdef int k
        self.rate = <int64_t>(min(max(rate, 0.0), 1.0) * _ONE)
        for k in range(self.n * self.q):
            self.keys[k] = bits(&self.random.rng)

    cdef inline int64_t pair(self, uint64_t x, uint64_t y) noexcept nogil:
        if self.kind == NOISE:
            return 2 * (_ONE - self.rate) + (self.rate * (_chance(x) + _chance(y) + 1) >> 23)
        if self.kind == VERTICES:
            return 2 * _ONE * (min(_chance(x), _chance(y)) >= self.rate)
        return 2 * _ONE * (_chance(x + y) >= self.rate)

    cdef inline int64_t gather(self, int word) noexcept nogil:
        """Fills `near`, and returns the weight of the word's pairs."""
        cdef const uint8_t* row = self.row(word)
        cdef int k, count = 0
        cdef int64_t total = 0
        for k in range(self.items):
            self.near[count] = k
            count += row[k] <= self.d
        self.near_count = count
        for k in range(count):
            if row[self.near[k]] < self.d:
                total += self.pair(self.hashes[word], self.hashes[self.near[k]])
        return total

    cdef inline uint64_t rehashed(self, int word, int position, int symbol) noexcept nogil:
        cdef const uint64_t* keys = self.keys + position * self.q
        return self.hashes[word] + keys[symbol] - keys[self.column(position)[word]]

    cdef inline int64_t afterwards(self, int word, int option) noexcept nogil:
        """The weight of the word's pairs after a move. `near` must be the word's."""
        cdef int k, other, position = option // (self.q - 1), symbol = self.substitute(word, option)
        cdef const uint8_t* column = self.column(position)
        cdef const uint8_t* row = self.row(word)
        cdef uint64_t moved = self.rehashed(word, position, symbol)
        cdef int64_t total = 0
        for k in range(self.near_count):
            other = self.near[k]
            if row[other] + (column[other] == column[word]) - (column[other] == symbol) < self.d:
                total += self.pair(moved, self.hashes[other])
        return total

    cdef double delta(self, int item, int option) noexcept nogil:
        cdef int64_t now = self.gather(item)
        return self.afterwards(item, option) - now

    cdef int sift(self, int item, int first, int last, double bar) noexcept nogil:
        cdef int64_t now = self.gather(item)
        cdef int option, count = 0
        if -now < bar:  # no weight is negative, so a word can shed only what it has
            for option in range(first, last):
                self.found[count], self.deltas[count] = option, self.afterwards(item, option) - now
                count += self.deltas[count] < bar
        return count

    cdef void apply(self, int item, int option) noexcept nogil:
        cdef int position = option // (self.q - 1), symbol = self.substitute(item, option)
        self.whole -= self.gather(item)
        self.whole += self.afterwards(item, option)
        self.hashes[item] = self.rehashed(item, position, symbol)
        self.change(item, position, symbol)
        self.settle()

    cdef void read(self, const int* solution) noexcept nogil:
        cdef int word, position
        _Words.read(self, solution)
        for word in range(self.items):
            self.hashes[word] = 0
            for position in range(self.n):
                self.hashes[word] += self.keys[position * self.q + self.column(position)[word]]
        self.whole = 0
        for word in range(self.items):
            self.whole += self.gather(word)
        self.whole //= 2
        self.settle()
