"""The types of calibration.pyx, which has the documentation."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

def low_uphill_delta(
    rows: Iterable[NDArray[np.float64]], few: float, kept: int
) -> float | None: ...
