"""The types of noised.pyx, which has the documentation."""

from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.noised_weights import NoisedWeights
from noisebench.kernels.tsp.neighbour_table import _NeighbourLists
from noisebench.kernels.tsp.two_level_tour import TourNeighbourhood

class NoisedTwoOpt(Neighbourhood):
    def __init__(
        self, tour: TourNeighbourhood, lists: _NeighbourLists, noised: NoisedWeights
    ) -> None: ...
    def descend_at(self, rate: float) -> bool: ...
