"""The types of windows.pyx, which has the documentation."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random

class WindowAnnealer:
    def __init__(self, margins: NDArray[Any], clock: Clock, random: Random) -> None: ...
    def improve(self, order: ArrayLike) -> NDArray[np.int32]: ...
