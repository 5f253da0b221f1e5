"""The types of evolution.pyx, which has the documentation."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from noisebench.kernels.neighbourhood import Neighbourhood

def evolve(search: Neighbourhood, chances: Sequence[float]) -> NDArray[np.int64]: ...
