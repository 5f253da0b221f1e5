from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

def subsets_by_sum(ranks: Sequence[int], drawn: int) -> NDArray[np.float64]: ...
