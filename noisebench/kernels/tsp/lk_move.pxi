# Lin and Kernighan's variable-depth move, with a 3-opt step for each link of the chain.
# It is part of chained_lk.pyx, so that it is inlined there.
#
# A chain removes edge t1-t2, adds t2-t3, removes t3-t4, adds t4-t5, removes t5-t6, and closes with
# t6-t1. If no such step shortens the tour, the most promising one is made on trial, and the next
# starts by removing its closing edge. Most chains fail, so an exchange on trial relinks its cities
# but mirrors no key: a key is passed through the pending mirrors when it is read.

cdef enum:
    DEEPEST = 16

cdef enum Shape:
    TWO_OPT
    IN_TURN  # two exchanges, each of which leaves a tour
    REVERSED  # two neighbouring stretches are each reversed in place
    SWAPPED  # they change places; this is Or's move when one is short

cdef struct Step:
    Shape shape
    int t2, t3, t4, t5, t6
    double gain  # before closing

cdef struct Candidate:
    int city  # -1 ends the row
    double penalty
    double length

cdef struct Exchange:
    int a, b, c, d

cdef struct Pending:
    Exchange cities
    double ab, cd

cdef struct LkMove:
    Ring* ring
    const Metric* metric
    const Candidate* candidates
    const double* penalties
    int width  # of a row of candidates
    int* joined  # by city: the other end of the edge that the chain added there last, or -1
    int64_t left  # trials
    int t1
    int depth
    double peak  # the largest sum so far, to which rounding errors are relative
    int count
    Pending pending[3 * DEEPEST]
    int lows[3 * DEEPEST]
    int spans[3 * DEEPEST]


cdef inline int _key(const LkMove* chain, int city) noexcept nogil:
    cdef int k, offset, key = key_of(chain.ring, city)
    for k in range(chain.count):
        offset = key - chain.lows[k]
        if <unsigned int>offset <= <unsigned int>chain.spans[k]:
            key = chain.lows[k] + chain.spans[k] - offset
    return key


cdef inline void _rewire(Node* nodes, Exchange e, double ac, double bd) noexcept nogil:
    relink(nodes + e.a, e.b, e.c, ac)
    relink(nodes + e.c, e.d, e.a, ac)
    relink(nodes + e.b, e.a, e.d, bd)
    relink(nodes + e.d, e.c, e.b, bd)


cdef void _try(LkMove* chain, int a, int b, int c, int d) noexcept nogil:
    """As `TourNeighbourhood.exchange`, on trial."""
    cdef Node* nodes = chain.ring.nodes
    if b == c or a == d:
        return
    cdef int from_a = _key(chain, a)
    if nodes[a].link[from_a & 1] != b:
        a, b, c, d = b, a, d, c
        from_a = _key(chain, a)
    cdef int from_c = _key(chain, c), k = chain.count
    cdef Exchange cities = Exchange(a, b, c, d)
    chain.pending[k].cities = cities
    chain.pending[k].ab = nodes[a].length[from_a & 1]
    chain.pending[k].cd = nodes[c].length[from_c & 1]
    chain.lows[k] = (min(from_a, from_c) | 1) + 1
    chain.spans[k] = (max(from_a, from_c) | 1) - chain.lows[k]
    chain.count += 1
    _rewire(nodes, cities, distance(chain.metric, a, c), distance(chain.metric, b, d))


cdef void _retract(LkMove* chain) noexcept nogil:
    """Takes back all pending exchanges. They stay in the array."""
    cdef Exchange e
    while chain.count:
        chain.count -= 1
        e = chain.pending[chain.count].cities
        _rewire(
            chain.ring.nodes,
            Exchange(e.a, e.c, e.b, e.d),
            chain.pending[chain.count].ab,
            chain.pending[chain.count].cd,
        )
        chain.joined[e.a] = chain.joined[e.b] = chain.joined[e.c] = chain.joined[e.d] = -1


cdef inline void _take(LkMove* chain, const Step* s) noexcept nogil:
    if s.shape == REVERSED:
        _try(chain, chain.t1, s.t2, s.t6, s.t5)
        _try(chain, s.t2, s.t5, s.t3, s.t4)
    elif s.shape == SWAPPED:
        _try(chain, chain.t1, s.t2, s.t3, s.t4)
        _try(chain, chain.t1, s.t3, s.t6, s.t5)
        _try(chain, s.t3, s.t5, s.t2, s.t4)
    else:
        _try(chain, chain.t1, s.t2, s.t4, s.t3)
        if s.shape == IN_TURN:
            _try(chain, chain.t1, s.t4, s.t6, s.t5)


cdef inline bint _closes(LkMove* chain, int last, double gain) noexcept nogil:
    chain.left -= 1
    return gain - distance(chain.metric, last, chain.t1) > 1e-13 * (chain.peak + fabs(gain))


cdef inline bint _step(LkMove* chain, int t2, double gain, Step* best) noexcept nogil:
    """Finds a step that shortens the tour, or else the most promising; its t2 is -1 if none is.

    An added edge must leave a positive gain under the penalised lengths, in which the penalties
    of all cities but the first and the last cancel.
    """
    cdef const Node* nodes = chain.ring.nodes
    cdef const Candidate* third = chain.candidates + <size_t>t2 * chain.width
    cdef const Candidate* fifth
    cdef int t1 = chain.t1, t3, t4, t5, t6, key3, key5, side, onwards, turn
    cdef int key2 = _key(chain, t2)
    cdef int back = nodes[t2].link[key2 & 1] == t1  # whether t1, t2 runs against the keys
    cdef unsigned int origin = (key2 ^ -back) >> 1, reach
    cdef bint inside
    cdef double g1, g2, g3, g4, promise, most = -INFINITY, bonus = chain.penalties[t1]
    best.t2 = -1
    third -= 1
    while True:
        third += 1
        t3, g1 = third.city, gain - third.length
        if t3 < 0 or g1 + bonus <= third.penalty:
            return False
        if adjacent(chain.ring, t2, t3):
            continue
        # Unsigned differences of positions order the cities from t2 round to t1.
        key3 = _key(chain, t3) ^ -back
        reach = (key3 >> 1) - origin
        for onwards in range(2):
            side = (key3 ^ onwards ^ 1) & 1
            t4, g2 = nodes[t3].link[side], g1 + nodes[t3].length[side]
            chain.peak = max(chain.peak, fabs(g1) + fabs(g2))
            if chain.left <= 0:
                best.t2 = -1
                return False
            if not onwards and _closes(chain, t4, g2):
                best[0] = Step(TWO_OPT, t2, t3, t4, t3, t4, g2)
                return True
            fifth = chain.candidates + <size_t>t4 * chain.width - 1
            while True:
                fifth += 1
                t5, g3 = fifth.city, g2 - fifth.length
                if t5 < 0 or g3 + bonus <= fifth.penalty:
                    break
                if t5 == t1 or adjacent(chain.ring, t4, t5):
                    continue
                key5 = _key(chain, t5) ^ -back
                inside = <unsigned int>(key5 >> 1) - origin <= reach
                for turn in range(1 + (t5 != t2) if onwards and inside else 1 - onwards):
                    side = (key5 ^ (turn if onwards else 1 - inside)) & 1
                    t6, g4 = nodes[t5].link[side], g3 + nodes[t5].length[side]
                    if chain.left <= 0:
                        break
                    if _closes(chain, t6, g4):
                        best[0] = Step(_shape(onwards, turn), t2, t3, t4, t5, t6, g4)
                        return True
                    promise = g4 + chain.penalties[t6]
                    if promise > most and chain.joined[t5] != t6 and chain.joined[t3] != t4:
                        most = promise
                        best[0] = Step(_shape(onwards, turn), t2, t3, t4, t5, t6, g4)


cdef inline Shape _shape(bint onwards, bint turn) noexcept nogil:
    return IN_TURN if not onwards else REVERSED if turn else SWAPPED


cdef int _improve(LkMove* chain, int t1, int side) noexcept nogil:
    """Looks for a chain that begins with one of t1's edges. Returns how many exchanges it has.

    They are left in `pending`, and the tour as it was.
    """
    cdef Step step
    cdef int count = 0, t2 = chain.ring.nodes[t1].link[side]
    cdef double gain = chain.ring.nodes[t1].length[side]
    chain.t1, chain.peak = t1, fabs(gain)
    cdef int depth = chain.depth
    while True:
        if _step(chain, t2, gain, &step):
            _take(chain, &step)
            count = chain.count
            break
        depth -= 1
        if step.t2 < 0 or not depth:
            break
        _take(chain, &step)
        chain.joined[step.t2], chain.joined[step.t3] = step.t3, step.t2
        chain.joined[step.t4], chain.joined[step.t5] = step.t5, step.t4
        t2, gain = step.t6, step.gain
    _retract(chain)
    return count
