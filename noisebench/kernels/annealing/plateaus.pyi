"""The types of plateaus.pyx, which has the documentation."""

from typing import Protocol

from noisebench.kernels.annealing.cooling import CoolingCurve
from noisebench.kernels.clock import Clock

class _Chain(Protocol):
    @property
    def clock(self) -> Clock: ...
    def follow(self, curve: CoolingCurve) -> bool: ...

def hold(chain: _Chain, temperature: float, amount: float) -> bool: ...
def cool_geometrically(chain: _Chain, first: float, last: float, decreases: int) -> None: ...
