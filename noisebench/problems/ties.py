"""An order in which to break ties between items."""

import numpy as np
from numpy.typing import NDArray

from noisebench.kernels.random import Random


def scrambled(n: int) -> NDArray[np.int32]:
    """The items 0 to n - 1 in a fixed order that has nothing to do with their numbers.

    Files often list items in the order of a good solution. Ties that went to the lowest number
    would hand that solution to the method, and flatter it.
    """
    return Random(0, "ties").permutation(n)
