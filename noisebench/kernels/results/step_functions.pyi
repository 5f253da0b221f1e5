"""The types of step_functions.pyx, which has the documentation."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

def padded_rows(
    series: list[tuple[Sequence[float], float]], rising: bool = False
) -> NDArray[np.float64]: ...
def sampled_rows(places: ArrayLike, heights: ArrayLike, when: ArrayLike) -> NDArray[np.float64]: ...
