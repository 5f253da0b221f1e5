import numpy as np
import pytest
from statsmodels.stats.multitest import multipletests

from noisebench.analysis.significance.holm import holm


@pytest.mark.parametrize("size", [1, 2, 21])
def test_it_is_the_correction_of_statsmodels(size):
    raw = (np.random.default_rng(size).random(size) ** 4).round(3).tolist()
    assert holm(raw) == pytest.approx(multipletests(raw, method="holm")[1])


def test_untested_hypotheses_count_as_p_of_1():
    padded = multipletests([0.01, 0.002, 1, 1, 1], method="holm")[1]
    assert holm([0.01, 0.002], family=5) == pytest.approx(padded[:2])
