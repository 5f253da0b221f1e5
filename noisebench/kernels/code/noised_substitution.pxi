# The substitution neighbourhood under noised or forgotten data. It is part of substitution.pyx.

from libc.stdint cimport uint64_t

from noisebench.kernels.random cimport bits

cdef enum NoiseKind:
    NOISE
    VERTICES
    EDGES

cdef int64_t _ONE = 1 << 24  # weights are in fixed point, so that a descent cannot cycle


cdef inline int64_t _hash_fraction(uint64_t key) noexcept nogil:
    """Hashes a key to a number below _ONE that looks random. The constants are SplitMix64's."""
    key = (key ^ key >> 30) * 0xBF58476D1CE4E5B9ULL
    return <int64_t>((key ^ key >> 27) * 0x94D049BB133111EBULL >> 40)


@cython.final
cdef class NoisedSubstitution(_Codewords):
    """Codes under substitutions, when each pair that is too close has a random weight.

    The weights follow Charon and Hudry 2001, "The noising methods: a generalization of some
    metaheuristics", §3.4. Hashes stand in for a table over all the qⁿ vectors.

    Args:
        q: As for `Substitution`, like n, m and d.
        kind: With "noise", every vector v of the space has a k(v) uniform in [1 - r, 1 + r], where
            r is the rate, and a pair weighs k(x) + k(y). With "vertices" a share r of the vectors
            is forgotten, and with "edges" a share r of the pairs.
        clock: The budget.
        random: The stream for all random choices.
    """

    cdef NoiseKind kind
    cdef int64_t rate
    cdef uint64_t* keys  # for each position and symbol; a vector's hash is the sum of its keys
    cdef uint64_t* hashes  # of each word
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
        """Draws new weights, which hold from the next `load`.

        Args:
            rate: From 0 to 1.
        """
        cdef int k
        self.rate = <int64_t>(min(max(rate, 0.0), 1.0) * _ONE)
        for k in range(self.n * self.q):
            self.keys[k] = bits(&self.random.rng)

    cdef inline int64_t pair_weight(self, uint64_t x, uint64_t y) noexcept nogil:
        """The weight of two words that are too close, given their hashes."""
        if self.kind == NOISE:
            return 2 * (_ONE - self.rate) + (
                self.rate * (_hash_fraction(x) + _hash_fraction(y) + 1) >> 23
            )
        if self.kind == VERTICES:
            return 2 * _ONE * (min(_hash_fraction(x), _hash_fraction(y)) >= self.rate)
        return 2 * _ONE * (_hash_fraction(x + y) >= self.rate)

    cdef inline int64_t word_weight(self, int word) noexcept nogil:
        """The total weight of the word's pairs that are too close. It also fills `near`."""
        cdef const uint8_t* row = self.row(word)
        cdef int k, count = 0
        cdef int64_t total = 0
        for k in range(self.items):
            self.near[count] = k
            count += row[k] <= self.d
        self.near_count = count
        for k in range(count):
            if row[self.near[k]] < self.d:
                total += self.pair_weight(self.hashes[word], self.hashes[self.near[k]])
        return total

    cdef inline uint64_t rehashed(self, int word, int position, int symbol) noexcept nogil:
        """The word's hash after a substitution."""
        cdef const uint64_t* keys = self.keys + position * self.q
        return self.hashes[word] + keys[symbol] - keys[self.column(position)[word]]

    cdef inline int64_t word_weight_after(self, int word, int option) noexcept nogil:
        """The weight of the word's pairs after a move. `near` must be the word's."""
        cdef int k, other, position = option // (self.q - 1), symbol = self.substitute(word, option)
        cdef const uint8_t* column = self.column(position)
        cdef const uint8_t* row = self.row(word)
        cdef uint64_t moved = self.rehashed(word, position, symbol)
        cdef int64_t total = 0
        for k in range(self.near_count):
            other = self.near[k]
            if row[other] + (column[other] == column[word]) - (column[other] == symbol) < self.d:
                total += self.pair_weight(moved, self.hashes[other])
        return total

    cdef double delta(self, int item, int option) noexcept nogil:
        cdef int64_t now = self.word_weight(item)
        return self.word_weight_after(item, option) - now

    cdef int moves_below(self, int item, int first, int last, double threshold) noexcept nogil:
        cdef int64_t now = self.word_weight(item)
        cdef int option, count = 0
        if -now < threshold:  # no weight is negative, so a move gains at most `now`
            for option in range(first, last):
                self.deltas[count] = self.word_weight_after(item, option) - now
                self.found[count] = option
                count += self.deltas[count] < threshold
        return count

    cdef void apply(self, int item, int option) noexcept nogil:
        cdef int position = option // (self.q - 1), symbol = self.substitute(item, option)
        self.whole -= self.word_weight(item)
        self.whole += self.word_weight_after(item, option)
        self.hashes[item] = self.rehashed(item, position, symbol)
        self.change(item, position, symbol)
        self.update_move_count()

    cdef void read(self, const int* solution) noexcept nogil:
        cdef int word, position
        _Codewords.read(self, solution)
        for word in range(self.items):
            self.hashes[word] = 0
            for position in range(self.n):
                self.hashes[word] += self.keys[position * self.q + self.column(position)[word]]
        self.whole = 0
        for word in range(self.items):
            self.whole += self.word_weight(word)
        self.whole //= 2
        self.update_move_count()
