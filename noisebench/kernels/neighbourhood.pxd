# The contract between methods and problems.
#
# A neighbourhood owns a solution, an array of `length` integers, and minimises its cost: the value,
# negated if the problem maximises. A move is a pair (item, option), such as a vertex and the
# cluster to send it to. Its delta is the change in cost that it would bring, and a trial is the
# evaluation of one move.
#
# A subclass says what the moves are. explore.pxi decides which to try and which pass. Methods see
# only `walk` and `descend`. Those run in batches: a fraction of a millisecond of work without the
# interpreter's lock, between which the clock is read and signal handlers run.
from libc.stdint cimport int64_t

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.noise cimport DATA, UNIFORM, Noise, body_noise
from noisebench.kernels.random cimport Random, Rng, signed_uniform, uniform_sum
from noisebench.kernels.trace cimport Trace
from noisebench.kernels.weight cimport weight

# The orders in which moves are tried. explore.pxi describes them.
cdef enum Exploration:
    SYSTEMATIC
    RANDOM
    SEMI_EXHAUSTIVE
    EXHAUSTIVE

cdef struct Move:
    int item
    int option
    double delta

# A part of a solution that a move can take out or put in, such as the edge between two cities, or a
# vertex and its cluster. docs/extending.md says what it is for each problem.
cdef struct Attribute:
    int first
    int second

cdef enum:
    MOST_ATTRIBUTES = 12  # the edges around three swaps of two cities

# What a move changes. It takes out as many attributes as it puts in.
cdef struct Attributes:
    int count
    Attribute removed[MOST_ATTRIBUTES]
    Attribute added[MOST_ATTRIBUTES]

# The options [first, last) of an item, and how many trials a scan went through to get there.
cdef struct OptionRange:
    int item
    int first
    int last
    int64_t skipped

# A mutation of an evolutionary algorithm: `count` random moves, each drawn from the solution that
# the earlier ones lead to, which are kept or dropped together.
cdef struct Mutation:
    int count
    double threshold  # they are kept if they add nothing to `whole`, and less than this to `real`
    Move* moves  # room for `count`
    int* spare  # room for `length` + `count`


cdef class Neighbourhood:
    # A current solution, the moves that lead away from it, and the best solution so far.
    cdef readonly Clock clock
    cdef readonly Random random
    cdef public Trace trace  # None if this search's costs are not the run's
    cdef Arena arena

    # The shape. `__init__` takes the first three; a subclass sets the others that differ.
    cdef readonly int length
    cdef readonly int items
    cdef readonly int64_t moves  # the sum of options(item), kept current by `read` and `apply`
    cdef Exploration default_exploration
    cdef readonly int most_terms  # an upper bound on `terms`
    cdef int least_window  # `moves_below` saves nothing on fewer options than this at a time
    cdef double tolerance  # rounding can pass off a null move as an improvement of up to this

    # The cost is whole + real. Integer data uses only the first, real data only the second.
    cdef int64_t whole, best_whole
    cdef double real, best_real
    cdef bint loaded  # whether there is a solution yet
    # The best solution is copied only when the search leaves it. Until then `at_best` is set.
    cdef int* best
    cdef bint at_best
    cdef int* scratch  # room for one solution

    # What `moves_below` found: options in increasing order, and their deltas.
    cdef int* found
    cdef double* deltas

    # The state of the exploration. It outlives batches, so that their size changes no result.
    cdef int item, option  # the next move of a cyclic exploration
    cdef int* scan_successors  # the item after each; NULL if they follow their numbers
    cdef int64_t trials_since_move
    cdef int64_t window  # how many options to ask `moves_below` for at once
    cdef int64_t trials_to_tail  # before the next tail draw (see noise.pxd)
    # The best move so far of an unfinished (semi-)exhaustive choice, with its noised delta, and the
    # trials in that choice. The move's item is -1 while none passes.
    cdef Move best_noised_move
    cdef int64_t compared
    cdef readonly int64_t decisions  # occasions on which a move could have been accepted

    # A batch ends when its work is used up. The unit is about one cheap trial; a subclass subtracts
    # more for what takes longer. `batch_work` adapts, so that batches last about equally long.
    cdef int64_t work_left, batch_work
    cdef int64_t work_per_move  # what making a move is charged; by default it takes O(length)

    # Every subclass defines these, though `valid` and `shuffle` already serve for permutations.

    # How many moves an item has.
    cdef int options(self, int item) noexcept nogil
    # The change in cost, infinite if the move does not exist for this solution.
    cdef double delta(self, int item, int option) noexcept nogil
    # Makes the move and adds its exact delta to `whole` or `real`.
    cdef void apply(self, int item, int option) noexcept nogil
    # Whether `length` integers are a solution.
    cdef bint valid(self, const int* solution) noexcept nogil
    # Takes a valid solution as the current one, and sets the cost.
    cdef void read(self, const int* solution) noexcept nogil
    # Copies out the current solution.
    cdef void write(self, int* solution) noexcept nogil
    # Writes a random solution.
    cdef void shuffle(self, int* solution) noexcept nogil

    # These have plain versions here, which a subclass may replace by faster ones.

    # Lists the item's options in [first, last) whose delta is below the threshold, in `found` and
    # `deltas`. Returns their number.
    cdef int moves_below(self, int item, int first, int last, double threshold) noexcept nogil
    # Scans a range of moves, and returns the index in `found` of the first that the noise accepts,
    # or -1. While none is accepted it may go on to later items, up to `most` trials in all. It then
    # leaves in `scanned` the range that it scanned last.
    cdef int scan_until_accepted(
        self, OptionRange* scanned, int64_t most, const Noise* noise
    ) noexcept nogil
    # Draws random moves until the noise admits one, and leaves that in `move`. If none of `most` is
    # admitted, the move's item is -1. Returns how many it drew.
    cdef int64_t sample_until_accepted(
        self, const Noise* noise, int64_t most, Move* move
    ) noexcept nogil
    # Runs the semi-exhaustive exploration for as long as `room_for_choices` allows, if it has a
    # fast way under this noise. The plain version does nothing, and explore.pxi does what is left.
    cdef void fast_choices(self, const Noise* noise, int64_t stop, bint descending) noexcept nogil
    # Sets the item and option of a uniformly random move.
    cdef void draw(self, Move* move) noexcept nogil
    # Draws `count` such moves, each with its delta.
    cdef void draw_weighed(self, Move* moves, int count) noexcept nogil
    # Fills in the attributes that a move changes, which must be one that can be made. The plain
    # version knows only the item, and gives (item, 0) as both removed and added.
    cdef void describe(self, int item, int option, Attributes* changed) noexcept nogil
    # How many weights a move's delta sums.
    cdef int terms(self, int item, int option) noexcept nogil
    # Adds to each of the `count` deltas that `moves_below` found one uniform noise for each weight
    # in it, as if the data were noised.
    cdef void add_data_noise(self, int item, int count, double rate) noexcept nogil
    # Draws a mutation and makes it, or leaves the solution as it was; says which. A mutation fails
    # if one of its moves does not exist. A fast version may have its class's `draw` built in, so a
    # subclass that overrides `draw` must then override this too.
    cdef bint mutate(self, const Mutation* mutation) noexcept nogil
    # Stores the current solution as the best; copies out the stored one.
    cdef void keep_best(self) noexcept nogil
    cdef void write_best(self, int* solution) noexcept nogil
    # Raises what went wrong inside a batch, which could not raise it itself.
    cdef int check(self) except -1

    # For explorations and other batch loops; not to be overridden.

    # Applies a move, counts it, and keeps the best solution and the trace.
    cdef void commit(self, int item, int option, double delta) noexcept nogil
    # Records the current solution as the best.
    cdef void note_cost(self) noexcept nogil
    # Between batches: sets `work_left`, lets signals through, and says whether budget is left.
    cdef bint next_batch(self, double began) except -1
    cdef bint is_permutation(self, const int* solution) noexcept nogil
    # As `read`, but it also keeps the best solution and the trace.
    cdef void set_current_solution(self, const int* solution) noexcept nogil


# Raises a RuntimeError if the search has no solution yet.
cdef int require_solution(Neighbourhood search) except -1
# The exploration of that name, or the neighbourhood's default for None.
cdef Exploration exploration_of(Neighbourhood search, str name) except *
# Explores in batches until `stop` trials, the end of the budget or the end of the descent.
cdef int explore_until(
    Neighbourhood search, const Noise* noise, Exploration how, int64_t stop, bint descending
) except -1


# Describes a move that takes `count` edges out of a tour and puts as many in. Each array has the
# two ends of one edge after the other. An edge that is in both is left out.
cdef void describe_edges(
    Attributes* changed, int count, const int* removed, const int* added
) noexcept nogil
# Describes the 2-opt move that replaces the edges ab and cd by ac and bd.
cdef void describe_exchange(Attributes* changed, int a, int b, int c, int d) noexcept nogil


cdef inline void describe_assignment(
    Attributes* changed, int item, int old, int new
) noexcept nogil:
    """Describes a move that takes an item from one place, cluster or symbol to another."""
    changed.count = 1
    changed.removed[0], changed.added[0] = Attribute(item, old), Attribute(item, new)


cdef inline int item_after(Neighbourhood search, int item) noexcept nogil:
    """The next item of a cyclic exploration."""
    if search.scan_successors:
        return search.scan_successors[item]
    return item + 1 if item + 1 < search.items else 0


cdef inline int64_t room_for_choices(
    Neighbourhood search, int options, int64_t stop, bint descending
) noexcept nogil:
    """The trials within which this batch may begin a choice among so many options.

    It leaves out the last choice of the budget, which may have to be cut short.
    """
    cdef int64_t room = min(stop, search.clock.limit - options + 1) - search.clock.trials
    room = min(room, search.work_left)
    return min(room, search.moves - search.trials_since_move) if descending else room


cdef inline void count_choices(Neighbourhood search, int choices, int options) noexcept nogil:
    """Counts semi-exhaustive choices and their trials. It comes before the move, if one is made."""
    cdef int64_t trials = <int64_t>choices * options
    search.decisions += choices
    search.clock.trials += trials
    search.trials_since_move += trials
    search.work_left -= trials
    search.option = 0


cdef inline void add_cost(Neighbourhood search, weight change) noexcept nogil:
    """Adds to the part of the cost that belongs to the type of the weights."""
    if weight is double:
        search.real += change
    else:
        search.whole += change


cdef inline bint passes(
    Neighbourhood search, const Noise* noise, int item, int option, double delta
) noexcept nogil:
    """Draws the noise of a trial that is no tail draw, and says whether the move passes."""
    cdef Rng* rng = &search.random.rng
    if noise.law == UNIFORM:
        return delta + noise.rate * signed_uniform(rng) < 0
    if noise.law == DATA:
        return delta + noise.rate * uniform_sum(rng, search.terms(item, option)) < 0
    return delta + body_noise(noise.law, noise.rate, rng) < 0


cdef inline int first_passing(
    Neighbourhood search, const Noise* noise, int item, int count
) noexcept nogil:
    """The index of the first move that passes among those that `moves_below` found, or -1."""
    cdef int k
    for k in range(count):
        if passes(search, noise, item, search.found[k], search.deltas[k]):
            return k
    return -1
