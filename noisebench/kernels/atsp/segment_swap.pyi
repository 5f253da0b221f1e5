"""The types of segment_swap.pyx, which has the documentation."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random

SHORT_SEGMENTS: int

class SegmentSwap(Neighbourhood):
    def __init__(
        self, matrix: NDArray[Any], successors: NDArray[np.int32], clock: Clock, random: Random
    ) -> None: ...
