"""The types of greedy_tour.pyx, which has the documentation."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.kernels.random import Random
from noisebench.kernels.tsp.candidate_set.graph import CandidateGraph

def greedy_tour(
    graph: CandidateGraph, random: Random, rate: float = 0, penalties: ArrayLike | None = None
) -> NDArray[np.int32]: ...
