from array import array

import numpy as np
import pytest

from noisebench.kernels.results.step_functions import padded_rows, sampled_rows


def test_rows_are_padded_with_their_ends():
    series = [([1, 3, 2], 4), (array("d", [5, 0.5]), 6), (array("i", [7]), 2), ((), 8)]
    assert padded_rows(series).tolist() == [[1, 3, 2, 4], [5, 0.5, 6, 6], [7, 2, 2, 2], [8] * 4]
    assert padded_rows(series, rising=True).tolist()[:3] == [[1, 3, 3, 4], [5, 5, 6, 6], [7] * 4]


def test_samples_are_those_of_a_binary_search():
    random = np.random.default_rng(0)
    places, heights = np.sort(random.integers(3, 20, (6, 9))), random.random((6, 9))
    when = random.permutation(25)
    expected = [
        np.append(np.inf, height)[place.searchsorted(when, "right")].tolist()
        for place, height in zip(places, heights, strict=True)
    ]
    assert sampled_rows(places, heights, when).tolist() == expected


def test_matrices_of_different_shapes_are_refused():
    with pytest.raises(ValueError, match="one shape"):
        sampled_rows(np.ones((2, 3)), np.ones((2, 2)), [1])
