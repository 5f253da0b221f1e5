"""The types of noises.pyx, which has the documentation."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.kernels.random import Random

class BulkNoise:
    def __init__(self, random: Random, most: int, path: str | None = None) -> None: ...
    def sample(self, law: str, count: int) -> NDArray[np.float32]: ...
    def sample_sums(self, terms: ArrayLike) -> NDArray[np.float32]: ...
