# The four ways to explore a neighbourhood, for every problem (Charon and Hudry 2001, "The noising
# methods: a generalization of some metaheuristics", §2.2):
#
# - systematic: the moves in cyclic order, making each that passes (first improvement);
# - random: moves drawn with replacement, as in simulated annealing;
# - semi-exhaustive: the best move of each item in turn;
# - exhaustive: the best move of all (best improvement).
#
# They ask the neighbourhood only for the moves below the noise's `max_delta`. The others still
# count as trials, since they fail whatever is drawn.
#
# It is part of neighbourhood.pyx, since two modules would have to import each other.

from libc.math cimport INFINITY

from noisebench.kernels.noise cimport (
    DATA, THRESHOLD, UNIFORM, Law, body_noise, draw_tail_gap, tail_noise, unbounded,
)
from noisebench.kernels.random cimport Rng


cdef void explore(
    Neighbourhood search, const Noise* noise, Exploration how, int64_t stop, bint descending
) noexcept nogil:
    """Runs one batch. It ends when its work is used up, at `stop` trials, or with the descent."""
    if how == SYSTEMATIC:
        _scan(search, noise, stop, descending)
    elif how == RANDOM:
        _sample(search, noise, stop)
    else:
        if how == SEMI_EXHAUSTIVE:
            search.fast_choices(noise, stop, descending)
        _choose(search, noise, stop, descending, how == EXHAUSTIVE)


cdef inline void _count_trials(
    Neighbourhood search, const Noise* noise, int64_t trials
) noexcept nogil:
    """Adds trials to every counter that runs on them."""
    search.clock.trials += trials
    search.trials_since_move += trials
    search.work_left -= trials
    if unbounded(noise):
        search.trials_to_tail -= trials


cdef inline double _tail_draw(
    Neighbourhood search, const Noise* noise, double delta
) noexcept nogil:
    """A delta plus a noise from the law's tail. It also draws when the next tail draw comes."""
    cdef Rng* rng = &search.random.rng
    delta += tail_noise(noise.law, noise.rate, rng)
    search.trials_to_tail += 1 + draw_tail_gap(rng)
    return delta


cdef void _scan(
    Neighbourhood search, const Noise* noise, int64_t stop, bint descending
) noexcept nogil:
    """The systematic exploration: tries moves in cyclic order, going on after each it makes."""
    cdef OptionRange scanned
    cdef int k, options, taken
    cdef int64_t most, ahead, spent
    cdef double delta = 0
    while search.work_left > 0 and search.clock.trials < stop:
        most = stop - search.clock.trials
        if descending:
            if search.trials_since_move >= search.moves:
                return
            most = min(most, search.moves - search.trials_since_move)
        options = search.options(search.item)
        while search.option >= options:
            search.item = item_after(search, search.item)
            search.option = 0
            options = search.options(search.item)
        scanned = OptionRange(search.item, search.option, search.option + 1, 0)
        taken = -1
        if unbounded(noise) and search.trials_to_tail == 0:
            delta = search.delta(scanned.item, scanned.first)
            if _tail_draw(search, noise, delta) < 0:
                taken = scanned.first
        else:
            most = min(most, search.work_left, search.trials_to_tail if unbounded(noise) else most)
            # Deltas past an accepted move are wasted, so look only about as far ahead as accepted
            # moves have lately been apart.
            ahead = min(most, max(search.window, search.trials_since_move))
            scanned.last = <int>min(options, scanned.first + ahead)
            k = search.scan_until_accepted(&scanned, most, noise)
            if k >= 0:
                taken, delta = search.found[k], search.deltas[k]
                scanned.last = taken + 1
        spent = scanned.skipped + scanned.last - scanned.first
        _count_trials(search, noise, spent)
        search.decisions += spent
        search.item, search.option = scanned.item, scanned.last
        if taken >= 0:
            search.window = max(search.least_window, search.window // 2 + search.trials_since_move)
            search.commit(scanned.item, taken, delta)


cdef void _sample(Neighbourhood search, const Noise* noise, int64_t stop) noexcept nogil:
    """The random exploration: tries moves drawn uniformly."""
    cdef Move move
    cdef int64_t span
    while search.work_left > 0 and search.clock.trials < stop:
        span = search.sample_until_accepted(
            noise, min(search.work_left, stop - search.clock.trials), &move
        )
        search.clock.trials += span
        search.decisions += span
        search.work_left -= span
        if move.item >= 0 and (
            noise.law != DATA or passes(search, noise, move.item, move.option, move.delta)
        ):
            search.commit(move.item, move.option, move.delta)


cdef void _choose(
    Neighbourhood search, const Noise* noise, int64_t stop, bint descending, bint among_all
) noexcept nogil:
    """The semi-exhaustive exploration, or with `among_all` the exhaustive one.

    A choice finds the best noised move of one item, or of all items, and makes it if it passes. A
    choice that is begun runs past `stop` to its end, though never past the budget.
    """
    cdef int item, span, count
    while search.work_left > 0 and search.clock.trials < search.clock.limit:
        if search.compared == 0 and (
            search.clock.trials >= stop or (descending and search.trials_since_move >= search.moves)
        ):
            return
        item = search.item
        span = <int>min(search.options(item), search.clock.limit - search.clock.trials)
        count = search.moves_below(item, 0, span, noise.max_delta) if span else 0
        if count:
            if noise.law == UNIFORM:
                _compare(search, UNIFORM, noise.rate, item, count)
            elif noise.law == DATA:
                search.add_data_noise(item, count, noise.rate)
                _compare(search, THRESHOLD, 0, item, count)
            else:
                _compare(search, noise.law, noise.rate, item, count)
        # The move of a tail draw may have had a noise from the body too. That does no harm, since
        # the noise from the tail is always the lower one.
        while unbounded(noise) and search.trials_to_tail < span:
            _compare_tail_draw(search, noise, item, <int>search.trials_to_tail)
        _count_trials(search, noise, span)
        search.work_left -= 1
        search.compared += span
        search.item = item_after(search, item)
        search.option = 0
        if not among_all or search.compared >= search.moves:
            finish_choice(search)


cdef inline void _compare(
    Neighbourhood search, Law law, double rate, int item, int count
) noexcept nogil:
    """Noises the deltas that `moves_below` found, and keeps the lowest in the choice under way."""
    cdef Rng rng = search.random.rng
    cdef const double* deltas = search.deltas
    cdef double noised, lowest = search.best_noised_move.delta
    cdef int k, winner = -1
    for k in range(count):
        noised = deltas[k] + body_noise(law, rate, &rng)
        winner = k if noised < lowest else winner
        lowest = noised if noised < lowest else lowest
    search.random.rng = rng
    if winner >= 0:
        search.best_noised_move = Move(item, search.found[winner], lowest)


cdef void _compare_tail_draw(
    Neighbourhood search, const Noise* noise, int item, int option
) noexcept nogil:
    """Enters the move of a tail draw in the choice under way."""
    cdef double noised = _tail_draw(search, noise, search.delta(item, option))
    if noised < search.best_noised_move.delta:
        search.best_noised_move = Move(item, option, noised)


cdef void finish_choice(Neighbourhood search) noexcept nogil:
    """Ends the choice under way, and makes its best move if that passes."""
    cdef Move move = search.best_noised_move
    search.decisions += search.compared > 0
    search.compared = 0
    search.best_noised_move = Move(-1, 0, 0)
    if move.item >= 0:
        # The true delta only tells `commit` whether the search is leaving its best solution.
        move.delta = search.delta(move.item, move.option) if search.at_best else INFINITY
        search.commit(move.item, move.option, move.delta)
