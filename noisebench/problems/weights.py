"""Checks and conversions for the square matrices that instances are made of."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.errors import InputError

Weights = NDArray[Any]  # int64 or float64, C-contiguous, read-only, with a zero diagonal
WeightScale = Literal["max-weight", "mean-weight"]

# Values and deltas stay below these, with room for the sums that kernels form.
_LARGEST_WHOLE = 2**63 - 1
_LARGEST_REAL = 1e300


def square_weights(matrix: ArrayLike, *, symmetric: bool, gaps: bool = False) -> Weights:
    """Validates a matrix, and returns a read-only copy with a zero diagonal.

    Real numbers that are all whole become integers, so that values are exact.

    Args:
        matrix: The weights.
        symmetric: Whether they must equal their transpose.
        gaps: Whether entries may be missing: infinite, NaN, None or masked. If any is, the copy
            is of reals, and has infinity there.

    >>> square_weights([[9.0, 2.0], [2.0, 9.0]], symmetric=True).tolist()
    [[0, 2], [2, 0]]
    """
    try:
        weights = _with_gaps_as_nan(matrix) if gaps else np.array(matrix, order="C")
    except ValueError:
        raise InputError("the matrix has rows of different lengths") from None
    if weights.ndim != 2 or weights.shape[0] != weights.shape[1] or not weights.size:
        raise InputError(f"the matrix must be square and not empty, not of shape {weights.shape}")
    if weights.dtype.kind not in "biuf":
        raise InputError("the matrix must hold only real numbers or integers of at most 64 bits")
    np.fill_diagonal(weights, 0)
    if weights.dtype.kind == "f":
        weights = weights.astype(np.float64, copy=False)
        if gaps:
            weights[np.isnan(weights)] = np.inf
        if (bad := np.isneginf(weights) if gaps else ~np.isfinite(weights)).any():
            i, j = np.argwhere(bad)[0]
            raise InputError(f"row {i + 1}, column {j + 1} is {weights[i, j]}, not a finite number")
        weights = whole_if_possible(weights)
    elif int(weights.max()) > _LARGEST_WHOLE:
        raise InputError("the matrix holds an integer that does not fit 64 bits")
    else:
        weights = weights.astype(np.int64, copy=False)
    if symmetric and not np.array_equal(weights := symmetrised(weights), weights.T):
        i, j = np.argwhere(weights != weights.T)[0]
        raise InputError(
            f"the matrix is not symmetric: row {i + 1}, column {j + 1} is {weights[i, j]}, "
            f"but row {j + 1}, column {i + 1} is {weights[j, i]}"
        )
    weights.setflags(write=False)
    return weights


def symmetrised(weights: Weights) -> Weights:
    """The weights, with each pair that differs only by the rounding of reals set to its mean.

    The tolerance is a millionth, which covers single precision. Two whole numbers never count.

    >>> symmetrised(np.array([[0, 0.1 + 0.2], [0.3, 0]])).tolist()
    [[0.0, 0.30000000000000004], [0.30000000000000004, 0.0]]
    """
    if weights.dtype.kind != "f":
        return weights
    usable = np.abs(weights) < _LARGEST_REAL
    rows, columns = np.nonzero((weights != weights.T) & usable & usable.T)
    if not len(rows):
        return weights
    there, back = weights[rows, columns], weights[columns, rows]
    # A weight near zero is often a difference of ordinary ones, and has their error.
    ordinary = np.median(np.abs(weights[usable & (weights != 0)]))
    size = np.maximum(np.maximum(np.abs(there), np.abs(back)), ordinary)
    close = (np.abs(there - back) <= 1.01e-6 * size) & ((there % 1 != 0) | (back % 1 != 0))
    evened = weights.copy()
    evened[rows[close], columns[close]] = (there[close] + back[close]) / 2
    return evened


def _with_gaps_as_nan(matrix: ArrayLike) -> NDArray[Any]:
    """A copy of the matrix, which is of reals if any entry is None or masked."""
    entries = np.array(matrix, order="C")
    gaps: Any = np.False_
    if hasattr(matrix, "mask") and np.ma.isMaskedArray(matrix):  # np.ma is slow to import
        gaps = np.ma.getmaskarray(matrix)
    if entries.dtype.kind == "O":
        gaps = gaps | np.equal(entries, np.array(None))
    if not gaps.any():
        return entries
    known = np.array(np.where(gaps, 0, entries).tolist())
    if known.dtype.kind in "iu" and largest(known) > 2**53:
        raise InputError("a matrix with missing entries cannot hold integers above 2^53 exactly")
    return np.where(gaps, np.nan, known) if known.dtype.kind in "biuf" else known


def without_gaps(weights: Weights) -> Weights:
    """The weights with 0 for each missing one, as integers if they are whole."""
    if weights.dtype.kind != "f" or np.isfinite(weights.max()):
        return weights
    return whole_if_possible(np.where(np.isinf(weights), 0.0, weights))


def whole_if_possible(weights: Weights) -> Weights:
    """Real weights as integers, if all are whole and finite; else unchanged."""
    # Only when every possible sum fits: larger whole numbers stay real rather than be refused.
    if largest(weights) * weights.size < 2**62 and np.array_equal(weights, np.rint(weights)):
        return weights.astype(np.int64)
    return weights


def largest(weights: Weights) -> int | float:
    """The largest absolute weight."""
    bound: int | float = max(weights.max().item(), -weights.min().item())
    return bound


def require_no_overflow(weights: Weights, terms: int) -> None:
    """Refuses weights so large that a sum of `terms` of them could overflow."""
    limit = _LARGEST_REAL if weights.dtype.kind == "f" else _LARGEST_WHOLE
    if largest(weights) * terms > limit:
        raise InputError(
            f"the weights are too large: a sum of {terms} weights of up to {largest(weights)} "
            "can overflow 64 bits; divide them all by a common factor"
        )


def narrowed(weights: Weights, terms: int) -> Weights:
    """The weights as 32-bit integers if any sum of `terms` of them fits; else unchanged."""
    if weights.dtype.kind == "i" and largest(weights) * terms < 2**31 - 1:
        return weights.astype(np.int32)
    return weights


def scale_of(weights: Weights, kind: WeightScale) -> float:
    """The largest or the mean absolute weight off the diagonal."""
    if kind == "max-weight":
        return float(largest(weights))
    return float(np.abs(weights).sum(dtype=np.float64)) / max(1, weights.size - len(weights))
