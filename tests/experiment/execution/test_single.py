import numpy as np
import pytest

import noisebench as nb


def test_a_start_may_be_a_solution():
    instance = nb.load("rnd8")
    best = nb.solve(instance, "sa", budget="1000NS")
    assert (
        nb.solve(instance, "descent", budget=1, start=np.array(best.solution)).value == best.value
    )
    with pytest.raises(nb.InputError, match="such as Tsp"):
        nb.solve(np.zeros((3, 3)))
