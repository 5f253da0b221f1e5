"""The permutation distribution of a rank sum, which a report needs for every pair of methods."""

import numpy as np

from noisebench.kernels.arrays cimport address, as_ints


def subsets_by_sum(ranks, int drawn):
    """How many subsets of `drawn` of the ranks have each sum, from 0 to the largest.

    They are counted by dynamic programming over the ranks, with a row for each size of subset.

    Args:
        ranks: Whole numbers in rising order, none negative. They may repeat.
        drawn: The size of the subsets.
    """
    held = as_ints(ranks)
    cdef int total = len(held)
    if not 0 < drawn <= total:
        raise ValueError("a subset needs at least one rank, and no more than there are")
    cdef const int* rank = <const int*>address(held)
    prefixes = np.zeros(total + 1, np.intp)
    cdef Py_ssize_t* prefix = <Py_ssize_t*>address(prefixes)  # the sum of the first so many ranks
    cdef int seen, size
    for seen in range(total):
        if rank[seen] < (rank[seen - 1] if seen else 0):
            raise ValueError("ranks must rise from 0")
        prefix[seen + 1] = prefix[seen] + rank[seen]

    cdef Py_ssize_t width = prefix[total] - prefix[total - drawn] + 1, s
    table = np.zeros((drawn + 1, width))
    cdef double* ways = <double*>address(table)
    cdef double* smaller
    cdef double* larger
    ways[0] = 1
    for seen in range(total):
        # The largest subsets go first, so that none takes this rank twice. Those that the
        # remaining ranks cannot fill are skipped.
        for size in range(min(seen, drawn - 1), max(0, drawn - (total - seen)) - 1, -1):
            smaller = ways + size * width
            larger = smaller + width + rank[seen]
            for s in range(prefix[size], prefix[seen] - prefix[seen - size] + 1):
                larger[s] += smaller[s]
    return table[drawn]
