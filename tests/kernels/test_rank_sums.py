from itertools import combinations

import numpy as np
import pytest

from noisebench.kernels.results.rank_sums import subsets_by_sum


@pytest.mark.parametrize("ranks", [[0], [2, 4, 6, 8], [3, 3, 8, 8, 8, 12, 15, 15], [5] * 6])
def test_it_counts_what_listing_every_subset_does(ranks):
    for drawn in range(1, len(ranks) + 1):
        sums = [sum(subset) for subset in combinations(ranks, drawn)]
        assert subsets_by_sum(ranks, drawn).tolist() == np.bincount(sums).tolist()


@pytest.mark.parametrize(("ranks", "drawn"), [([1, 2], 0), ([1, 2], 3), ([2, 1], 1), ([-1, 2], 1)])
def test_what_would_leave_its_table_is_refused(ranks, drawn):
    with pytest.raises(ValueError, match="rank"):
        subsets_by_sum(ranks, drawn)
