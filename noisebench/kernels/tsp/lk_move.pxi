# The Lin-Kernighan move: a variable-depth search (Lin and Kernighan 1973, "An effective heuristic
# algorithm for the traveling-salesman problem"), here with a 3-opt move as its basic step. It is
# part of chained_lk.pyx, so that it is inlined there.
#
# A step removes edge t1-t2, adds t2-t3, removes t3-t4, adds t4-t5, removes t5-t6, and closes the
# tour with t6-t1. If no such step shortens the tour, the most promising one is made tentatively,
# and the next step starts by removing its closing edge.
#
# Most moves fail and are taken back. So a tentative exchange relinks its cities, but does not
# mirror the keys of the two-level tour. It only notes the range to mirror, and `_key` applies the
# noted ranges to a key when that is read.

cdef enum:
    DEEPEST = 16  # steps that a move has room for; each is up to three exchanges

# How a step puts the tour together again.
cdef enum Reconnection:
    TWO_OPT  # it closes at t4 already
    IN_TURN  # two exchanges, each of which leaves a tour
    REVERSED  # two neighbouring segments are each reversed in place
    SWAPPED  # they change places; this is an Or-opt move when one is short

cdef struct LkStep:
    Reconnection reconnection
    int t2, t3, t4, t5, t6
    double gain  # before closing

# An entry of a city's candidate list: the other city, its penalty and the length of the edge.
cdef struct Candidate:
    int city  # -1 ends the row
    double penalty
    double length

# A 2-opt move, in which ab and cd become ac and bd.
cdef struct Exchange:
    int a, b, c, d

# A tentative exchange, with the lengths of the edges that it removed.
cdef struct PendingExchange:
    Exchange cities
    double ab, cd

# The state of the search for one move.
cdef struct LkMove:
    TwoLevelTour* tour
    const Metric* metric
    const Candidate* candidates
    const double* penalties
    int width  # of a row of candidates
    int* joined  # by city: the other end of the edge that the move added there last, or -1
    int64_t left  # trials
    int t1
    int depth  # the most steps
    double largest_sum  # the largest sum so far, to which rounding errors are relative
    # The tentative exchanges. Exchange k mirrors the keys from lows[k] to lows[k] + spans[k].
    int count
    PendingExchange pending[3 * DEEPEST]
    int lows[3 * DEEPEST]
    int spans[3 * DEEPEST]


cdef inline int _key(const LkMove* lk, int city) noexcept nogil:
    """A city's key in the tour as the tentative exchanges leave it."""
    cdef int k, offset, key = key_of(lk.tour, city)
    for k in range(lk.count):
        offset = key - lk.lows[k]
        if <unsigned int>offset <= <unsigned int>lk.spans[k]:
            key = lk.lows[k] + lk.spans[k] - offset
    return key


cdef inline void _rewire(TourNode* nodes, Exchange e, double ac, double bd) noexcept nogil:
    """Changes the links of an exchange's four cities, given the lengths of the new edges."""
    relink(nodes + e.a, e.b, e.c, ac)
    relink(nodes + e.c, e.d, e.a, ac)
    relink(nodes + e.b, e.a, e.d, bd)
    relink(nodes + e.d, e.c, e.b, bd)


cdef void _exchange_tentatively(LkMove* lk, int a, int b, int c, int d) noexcept nogil:
    """As `TourNeighbourhood.exchange`, but it leaves the keys and the cost, and can be undone."""
    cdef TourNode* nodes = lk.tour.nodes
    if b == c or a == d:
        return
    cdef int from_a = _key(lk, a)
    if nodes[a].link[from_a & 1] != b:
        a, b, c, d = b, a, d, c
        from_a = _key(lk, a)
    cdef int from_c = _key(lk, c), k = lk.count
    cdef Exchange cities = Exchange(a, b, c, d)
    lk.pending[k].cities = cities
    lk.pending[k].ab = nodes[a].length[from_a & 1]
    lk.pending[k].cd = nodes[c].length[from_c & 1]
    lk.lows[k] = (min(from_a, from_c) | 1) + 1
    lk.spans[k] = (max(from_a, from_c) | 1) - lk.lows[k]
    lk.count += 1
    _rewire(nodes, cities, distance(lk.metric, a, c), distance(lk.metric, b, d))


cdef void _undo_pending(LkMove* lk) noexcept nogil:
    """Takes back all pending exchanges. They stay in the array."""
    cdef Exchange e
    while lk.count:
        lk.count -= 1
        e = lk.pending[lk.count].cities
        _rewire(
            lk.tour.nodes,
            Exchange(e.a, e.c, e.b, e.d),
            lk.pending[lk.count].ab,
            lk.pending[lk.count].cd,
        )
        lk.joined[e.a] = lk.joined[e.b] = lk.joined[e.c] = lk.joined[e.d] = -1


cdef inline void _make_step(LkMove* lk, const LkStep* s) noexcept nogil:
    """Makes a step tentatively, as one, two or three exchanges."""
    if s.reconnection == REVERSED:
        _exchange_tentatively(lk, lk.t1, s.t2, s.t6, s.t5)
        _exchange_tentatively(lk, s.t2, s.t5, s.t3, s.t4)
    elif s.reconnection == SWAPPED:
        _exchange_tentatively(lk, lk.t1, s.t2, s.t3, s.t4)
        _exchange_tentatively(lk, lk.t1, s.t3, s.t6, s.t5)
        _exchange_tentatively(lk, s.t3, s.t5, s.t2, s.t4)
    else:
        _exchange_tentatively(lk, lk.t1, s.t2, s.t4, s.t3)
        if s.reconnection == IN_TURN:
            _exchange_tentatively(lk, lk.t1, s.t4, s.t6, s.t5)


cdef inline bint _closes(LkMove* lk, int last, double gain) noexcept nogil:
    """Whether closing the tour from `last` to t1 shortens it beyond rounding. It is one trial."""
    lk.left -= 1
    return gain - distance(lk.metric, last, lk.t1) > 1e-13 * (lk.largest_sum + fabs(gain))


cdef inline bint _find_step(LkMove* lk, int t2, double gain, LkStep* best) noexcept nogil:
    """Looks for a step from t2 that shortens the tour, and says whether it found one.

    If not, `best` is the most promising step, or its t2 is -1 if there is none. No promising step
    removes an edge that the move has added.

    The gain criterion applies to the penalised lengths: each added edge must leave the sum of gains
    positive. In that sum, the penalties of all cities but the first and the last cancel. Candidates
    are sorted by penalised length, so the first that fails ends its row.
    """
    cdef const TourNode* nodes = lk.tour.nodes
    cdef const Candidate* third = lk.candidates + <size_t>t2 * lk.width
    cdef const Candidate* fifth
    cdef int t1 = lk.t1, t3, t4, t5, t6, key3, key5, side, onwards, turn
    cdef int key2 = _key(lk, t2)
    cdef int back = nodes[t2].link[key2 & 1] == t1  # whether t1, t2 runs against the keys
    cdef unsigned int origin = (key2 ^ -back) >> 1, t3_offset
    cdef bint inside
    cdef double g1, g2, g3, g4, score, most = -INFINITY, t1_penalty = lk.penalties[t1]
    best.t2 = -1
    third -= 1
    while True:
        third += 1
        t3, g1 = third.city, gain - third.length
        if t3 < 0 or g1 + t1_penalty <= third.penalty:
            return False
        if adjacent(lk.tour, t2, t3):
            continue
        # Unsigned differences of positions order the cities from t2 round to t1.
        key3 = _key(lk, t3) ^ -back
        t3_offset = (key3 >> 1) - origin
        # t4 is the neighbour of t3 on the side of t2, which gives a 2-opt move. Or, `onwards`, it
        # is the other one. That cuts off a subtour, so t5 must then lie `inside` it, between t2 and
        # t3.
        for onwards in range(2):
            side = (key3 ^ onwards ^ 1) & 1
            t4, g2 = nodes[t3].link[side], g1 + nodes[t3].length[side]
            lk.largest_sum = max(lk.largest_sum, fabs(g1) + fabs(g2))
            if lk.left <= 0:
                best.t2 = -1
                return False
            if not onwards and _closes(lk, t4, g2):
                best[0] = LkStep(TWO_OPT, t2, t3, t4, t3, t4, g2)
                return True
            fifth = lk.candidates + <size_t>t4 * lk.width - 1
            while True:
                fifth += 1
                t5, g3 = fifth.city, g2 - fifth.length
                if t5 < 0 or g3 + t1_penalty <= fifth.penalty:
                    break
                if t5 == t1 or adjacent(lk.tour, t4, t5):
                    continue
                key5 = _key(lk, t5) ^ -back
                inside = <unsigned int>(key5 >> 1) - origin <= t3_offset
                for turn in range(1 + (t5 != t2) if onwards and inside else 1 - onwards):
                    side = (key5 ^ (turn if onwards else 1 - inside)) & 1
                    t6, g4 = nodes[t5].link[side], g3 + nodes[t5].length[side]
                    if lk.left <= 0:
                        break
                    if _closes(lk, t6, g4):
                        best[0] = LkStep(_reconnection(onwards, turn), t2, t3, t4, t5, t6, g4)
                        return True
                    score = g4 + lk.penalties[t6]
                    if score > most and lk.joined[t5] != t6 and lk.joined[t3] != t4:
                        most = score
                        best[0] = LkStep(_reconnection(onwards, turn), t2, t3, t4, t5, t6, g4)


cdef inline Reconnection _reconnection(bint onwards, bint turn) noexcept nogil:
    return IN_TURN if not onwards else REVERSED if turn else SWAPPED


cdef int _find_lk_move(LkMove* lk, int t1, int side) noexcept nogil:
    """Looks for an improving move that begins by removing one of t1's two edges.

    Returns how many exchanges it has, or 0. They are left in `pending`, and the tour as it was.
    """
    cdef LkStep step
    cdef int count = 0, t2 = lk.tour.nodes[t1].link[side]
    cdef double gain = lk.tour.nodes[t1].length[side]
    lk.t1, lk.largest_sum = t1, fabs(gain)
    cdef int depth = lk.depth
    while True:
        if _find_step(lk, t2, gain, &step):
            _make_step(lk, &step)
            count = lk.count
            break
        depth -= 1
        if step.t2 < 0 or not depth:
            break
        _make_step(lk, &step)
        lk.joined[step.t2], lk.joined[step.t3] = step.t3, step.t2
        lk.joined[step.t4], lk.joined[step.t5] = step.t5, step.t4
        t2, gain = step.t6, step.gain
    _undo_pending(lk)
    return count
