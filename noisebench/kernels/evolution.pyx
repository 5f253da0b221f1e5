"""The loop of the (1+1) evolutionary algorithm, or (1+1) EA, over any neighbourhood.

One parent has one mutant, which replaces it if it is no worse. A mutant is a random number of
random moves away (Burup 2015, "Visualization and comparison of randomized search heuristics on
random traveling salesman problems", §3.3.3).
"""

import math

import numpy as np

from libc.stdint cimport int64_t

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.arrays cimport address
from noisebench.kernels.clock cimport wall_time
from noisebench.kernels.neighbourhood cimport Move, Mutation, Neighbourhood, require_solution
from noisebench.kernels.noise cimport Noise, noise_of
from noisebench.kernels.random cimport Rng, exponential, uniform

# Draws how many moves each mutant has. Rather than draw that for every mutant, it draws the
# geometric gap to the next mutant of several moves. The mutants in the gap have one move each, so
# `sample_until_accepted` can try them at the pace of a local search.
cdef struct MutationSampler:
    double gap_scale  # -1 / ln P(one move)
    const double* cumulative  # [k] is P(at most k + 2 moves | more than one)
    int64_t* drawn  # [k] counts the mutants of k + 1 moves
    int64_t singles  # mutants of one move that are left in this gap
    Mutation mutation  # the one that ends the gap
    Noise ties


def evolve(Neighbourhood search not None, chances):
    """Spends the budget on mutants, a trial each, and goes on from any that is no worse.

    Args:
        search: A neighbourhood with a solution.
        chances: Entry k is the probability that a mutant is k + 1 moves away.

    Returns:
        How many mutants of each size were drawn, in the order of `chances`.
    """
    require_solution(search)
    longer = np.cumsum([*chances[1:], 1e-300])
    # The sentinels exceed every probability, so the largest mutation takes what rounding leaves.
    steps = longer[:max(0, len(chances) - 2)] / longer.max()
    cumulative = np.append(steps, [2.0, 2.0, 2.0])
    counts = np.zeros(len(chances) + 1, np.int64)
    cdef Arena arena = Arena()
    cdef MutationSampler sampler
    sampler.gap_scale = 1 / max(-math.log(chances[0]), 1e-300) if chances[0] else 0
    sampler.cumulative, sampler.drawn = <double*>address(cumulative), <int64_t*>address(counts)
    sampler.ties = noise_of("ties", 0, search.tolerance, 0)
    sampler.mutation.threshold = sampler.ties.rate
    sampler.mutation.moves = <Move*>arena.take(len(counts), sizeof(Move))
    sampler.mutation.spare = <int*>arena.take(search.length + len(counts), sizeof(int))
    _draw_next_gap(&sampler, &search.random.rng)
    cdef double began = 0
    while search.moves and search.next_batch(began):
        began = wall_time()
        with nogil:
            _run_batch(search, &sampler)
    search.check()
    return counts[:len(chances)]


cdef inline void _draw_next_gap(MutationSampler* sampler, Rng* rng) noexcept nogil:
    """Draws the size of the next mutation of several moves, and how many single moves precede it.
    """
    cdef double chance = uniform(rng)
    cdef const double* cumulative = sampler.cumulative
    # The usual lengths are told apart without a branch, which could not be predicted.
    cdef int k = (chance >= cumulative[0]) + (chance >= cumulative[1]) + (chance >= cumulative[2])
    while chance >= cumulative[k]:
        k += 1
    sampler.mutation.count = k + 2
    sampler.singles = <int64_t>min(exponential(rng) * sampler.gap_scale, 9e18)


cdef void _run_batch(Neighbourhood search, MutationSampler* sampler) noexcept nogil:
    """Tries mutants until the batch's work or the budget is used up."""
    cdef Move move
    cdef int64_t span
    while search.work_left > 0 and search.moves and search.clock.trials < search.clock.limit:
        if sampler.singles:
            span = min(sampler.singles, search.work_left, search.clock.limit - search.clock.trials)
            span = search.sample_until_accepted(&sampler.ties, span, &move)
            sampler.singles -= span
            sampler.drawn[0] += span
            search.clock.trials += span
            search.work_left -= span
            if move.item >= 0:
                search.commit(move.item, move.option, move.delta)
            continue
        sampler.drawn[sampler.mutation.count - 1] += 1
        search.clock.trials += 1
        search.work_left -= 2 * sampler.mutation.count
        # The cost never rises, so a search that is at its best stays there and needs no copy.
        if search.mutate(&sampler.mutation):
            search.clock.accepted += 1
            search.work_left -= sampler.mutation.count * search.work_per_move
            if search.whole < search.best_whole or search.real < search.best_real:
                search.note_cost()
        _draw_next_gap(sampler, &search.random.rng)
