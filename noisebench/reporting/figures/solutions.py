"""Drawings of an instance, or of one solution: a tour, a reordered matrix, or clusters."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from numpy.typing import NDArray
from scipy import linalg

from noisebench.reporting.figures.chart import wrapped
from noisebench.reporting.figures.styled_figure import StyledFigure
from noisebench.reporting.figures.styles import COLOURS

Array = NDArray[Any]
Names = Sequence[str] | None

_NAMED = 60  # the most items whose names stay legible


def tour(
    points: Array,
    order: Array | None,
    names: Names,
    note: str = "",
    aspect: float = 1,
    closed: bool = True,
) -> Figure:
    """Draws a tour or a path through points in the plane.

    Args:
        points: The cities' coordinates, of which the first two are used.
        order: The tour, or None to draw only the cities.
        names: The cities' names. Without them they are numbered from 1.
        note: A text for below the drawing.
        aspect: The length on the page of a unit of y, over that of a unit of x.
        closed: Whether the tour returns to its first city. If not, that city gets a ring.
    """
    width, height = np.ptp(points[:, :2], axis=0)
    shape = float(np.clip(aspect * height / (width or 1), 0.35, 1.2))
    figure = StyledFigure((7.5, 7 * shape + 0.9), layout="constrained")
    axes = figure.add_subplot()
    size = min(1.0, 20 / len(points) ** 0.5)
    if order is not None:
        x, y = points[np.append(order, order[: int(closed)]), :2].T
        axes.plot(x, y, color=COLOURS[0], linewidth=max(0.25, 1.4 * size))
        if not closed:
            axes.plot(x[:1], y[:1], "o", color=COLOURS[0], markersize=9, fillstyle="none")
    axes.plot(*points[:, :2].T, "o", color="#222222", markersize=3 * size, markeredgewidth=0)
    if len(points) <= _NAMED:
        for city, (left, up) in enumerate(points[:, :2]):
            name = _name(names, city)
            axes.annotate(name, (left, up), (3, 3), textcoords="offset points", size=7)
    axes.set_aspect(aspect, adjustable="datalim")
    axes.set_xlabel(note)
    axes.grid(False)
    return figure


def classical_scaling(distances: Array) -> Array:
    """Points in the plane whose distances come close to the given ones, up to a common factor.

    The method is classical multidimensional scaling (Torgerson, 1952).
    """
    n = len(distances)
    squares = (distances / (np.abs(distances).max() or 1)) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    sizes, directions = linalg.eigh(-centred / 2, subset_by_index=(max(0, n - 2), n - 1))
    points = np.zeros((n, 2))
    points[:, : len(sizes)] = (directions * np.sqrt(np.maximum(sizes, 0)))[:, ::-1]
    return points


def weights(matrix: Array, names: Names) -> Figure:
    """Draws a matrix as it is given. A weight that is not finite is left blank."""
    figure, axes = _reordered(matrix, np.arange(len(matrix)), names)
    axes.set_xlabel("in the order of the instance")
    return figure


def ordering(matrix: Array, order: Array, names: Names) -> Figure:
    """Draws a linear ordering as the matrix, with its rows and columns in that order."""
    figure, axes = _reordered(matrix, order, names)
    axes.axline((0, 0), slope=1, color="#222222", linewidth=0.6)
    axes.set_xlabel("first to last; the weight above the diagonal counts")
    return figure


def clusters(matrix: Array, cluster: Array, names: Names) -> Figure:
    """Draws a partition as the matrix sorted by cluster, with a square around each cluster."""
    _, cluster, sizes = np.unique(cluster, return_inverse=True, return_counts=True)
    figure, axes = _reordered(matrix, np.lexsort((cluster, -sizes[cluster])), names)
    corner = -0.5
    for size in sorted(sizes, reverse=True):
        axes.add_patch(Rectangle((corner, corner), size, size, fill=False, linewidth=1.1))
        corner += size
    axes.set_xlabel(f"clusters: {len(sizes)}, largest first; the weight inside the squares counts")
    return figure


def _reordered(matrix: Array, order: Array, names: Names) -> tuple[Figure, Axes]:
    """A heat map of the matrix, with its rows and columns in this order."""
    figure = StyledFigure((7.5, 7), layout="constrained")
    axes = figure.add_subplot()
    cells = matrix[np.ix_(order, order)].astype(np.float32)
    np.fill_diagonal(cells, 0)
    # A few huge weights, as in input-output tables, would leave all others white.
    sizes = np.abs(cells[np.isfinite(cells) & (cells != 0)])
    top = float(np.quantile(sizes, 0.9, method="higher")) if sizes.size else 1.0
    signed, clipped = bool((cells < 0).any()), bool((sizes > top).any())
    image = axes.imshow(cells, "RdBu" if signed else "Blues", vmin=-top if signed else 0, vmax=top)
    extend = ("both" if signed else "max") if clipped else "neither"
    figure.colorbar(image, ax=axes, label="weight", shrink=0.7, extend=extend)
    if len(order) <= _NAMED:
        labels = [_name(names, item) for item in order]
        axes.set_xticks(range(len(order)), labels, rotation=90, size=6.5)
        axes.set_yticks(range(len(order)), labels, size=6.5)
    axes.spines[:].set_visible(True)
    axes.grid(False)
    return figure, axes


def _name(names: Names, item: int) -> str:
    return wrapped(names[item], 24, lines=1) if names else str(item + 1)
