"""The types of or_opt.pyx, which has the documentation."""

from noisebench.kernels.tsp.two_opt.neighbour_list import NeighbourListTwoOpt
from noisebench.kernels.tsp.two_opt.noised import NoisedTwoOpt

MOVES_A_PAIR: int

class OrOpt(NeighbourListTwoOpt): ...
class NoisedOrOpt(NoisedTwoOpt): ...
