import numpy as np
import pytest

from noisebench.kernels.calibration import low_uphill_delta


@pytest.mark.parametrize("few", [0.4, 2, 7])
@pytest.mark.parametrize("longest", [6, 5000])
def test_the_delta_has_its_rank_among_all_uphill_ones(few, longest):
    random = np.random.default_rng(0)
    rows = [random.normal(size=size).round(3) for size in [0, *random.integers(longest, size=19)]]
    uphill = sorted(delta for row in rows for delta in row if delta > 0)
    assert low_uphill_delta(iter(rows), few, 150) == uphill[min(int(few * 20), len(uphill) // 2)]


def test_a_flat_landscape_has_none():
    assert low_uphill_delta([np.zeros(3), -np.ones(2)], 1, 10) is None
