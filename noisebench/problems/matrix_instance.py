"""The base of the problems whose data is one square matrix."""

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Literal

from numpy.typing import ArrayLike, NDArray

from noisebench.problems.instance import Instance, Value
from noisebench.problems.noised_data import NOISE_KINDS, NoiseKind
from noisebench.problems.weights import require_room, scale_of, square_weights


class MatrixInstance(Instance):
    symmetric: ClassVar[bool] = False

    def __init__(
        self,
        matrix: ArrayLike,
        *,
        name: str | None = None,
        names: Sequence[str] | None = None,
        best_known: Value | None = None,
    ) -> None:
        self.matrix = square_weights(matrix, symmetric=self.symmetric)
        super().__init__(len(self.matrix), name=name, names=names, best_known=best_known)
        require_room(self.matrix, self._longest_sum())

    def _longest_sum(self) -> int:
        """The most weights that a value or a delta adds up."""
        return self.n * (self.n - 1)

    def content(self) -> Iterable[str | NDArray[Any]]:
        return (self.matrix.dtype.kind, self.matrix)

    def perturbations(self) -> tuple[NoiseKind, ...]:
        return NOISE_KINDS

    def weight_scale(self, kind: Literal["max-weight", "mean-weight"]) -> float:
        return scale_of(self.matrix, kind)
