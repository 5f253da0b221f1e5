"""Draws lines in a terminal, with the 2 × 4 dots of Braille characters."""

import numpy as np
from numpy.typing import NDArray

_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])
_MOST_DOTS = 400_000  # a tangle of long edges fills the picture well before this


def polyline(
    points: NDArray[np.float64], columns: int, rows: int, *, true_shape: bool
) -> list[str]:
    """The rows of characters that draw the lines between successive points, with y upwards.

    Args:
        points: An x and a y in each row. They are scaled to fill the picture.
        columns: The picture's width in characters.
        rows: Its height in characters.
        true_shape: Whether both axes have the same scale.

    >>> polyline(np.array([[0.0, 0], [1, 0], [1, 1]]), 3, 1, true_shape=False)
    ['⣀⣀⣸']
    """
    room = np.array([2 * columns - 1, 4 * rows - 1])
    low, extent = points.min(axis=0), np.ptp(points, axis=0)
    scale = room / np.where(extent > 0, extent, extent.max() * 1e-9 or 1)
    placed = (points - low) * (scale.min() if true_shape else scale)
    steps = np.diff(placed, axis=0, append=placed[-1:])
    counts = np.abs(steps).max(axis=1).astype(np.intp) + 2
    counts = np.minimum(counts, max(1, _MOST_DOTS // len(points)))
    line = np.repeat(np.arange(len(points)), counts)
    along = (np.arange(len(line)) - np.repeat(counts.cumsum() - counts, counts)) / counts[line]
    x, y = np.rint(placed[line] + steps[line] * along[:, None]).astype(np.intp).T
    dots = np.zeros((4 * rows, 2 * columns), bool)
    dots[room[1] - y, x] = True
    cells = np.einsum("rycx,yx->rc", dots.reshape(rows, 4, columns, 2), _BITS)
    return ["".join(chr(0x2800 + cell) if cell else " " for cell in row) for row in cells.tolist()]
