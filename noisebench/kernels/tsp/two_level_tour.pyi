"""The types of two_level_tour.pyx, which has the documentation."""

from noisebench.kernels.neighbourhood import Neighbourhood

class TourNeighbourhood(Neighbourhood): ...
