"""NumPy's .npy files: points, a square matrix, or a condensed one from SciPy's `pdist`."""

import io
import math
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from noisebench.errors import InputError
from noisebench.formats.source import Source, from_triangle
from noisebench.problems import Instance
from noisebench.problems.limits import require_size

MAGIC = b"\x93NUMPY"


def read(data: bytes, source: Source) -> Instance:
    """The instance in an array. Nothing is unpickled, and the header is checked first."""
    source.account.format = "a NumPy array"
    file = io.BytesIO(data)
    try:
        old = npy_format.read_magic(file) == (1, 0)
        read_header = npy_format.read_array_header_1_0 if old else npy_format.read_array_header_2_0
        shape, by_columns, dtype = read_header(file)
    except (ValueError, TypeError, SyntaxError, TokenError) as error:
        raise InputError(f"the .npy header is damaged: {error}") from None
    if dtype.kind not in "biuf":
        raise InputError(f"the array must hold real numbers, not {dtype}")
    n = (
        (1 + math.isqrt(1 + 8 * abs(shape[0]))) // 2
        if len(shape) == 1
        else shape[0]
        if shape
        else 0
    )
    if shape not in ((n, 2), (n, 3), (n, n), (n * (n - 1) // 2,)):
        raise InputError(f"the array must be n × 2, n × 3 or n × n, not of shape {shape}")
    require_size(n, points=shape in ((n, 2), (n, 3)))
    if len(data) - file.tell() != math.prod(shape) * dtype.itemsize:
        raise InputError(f"the file is cut short, or holds more than its array of shape {shape}")
    array = np.frombuffer(data, dtype, offset=file.tell())
    array = array.reshape(shape, order="F" if by_columns else "C")
    if len(shape) == 1:
        array = from_triangle(array, n, "upper", diagonal=False)
    few_points = n <= 3 and source.problem == "tsp" and array.diagonal().any()
    if array.shape != (n, n) or few_points:
        return _rows(array, source)
    source.account.layout = "a square matrix"
    return source.from_matrix(source.problem_of("a square matrix"), array)


def _rows(array: NDArray[Any], source: Source) -> Instance:
    """The instance in rows of two or three numbers: points, unless they begin with ids or ends."""
    from noisebench.formats.tables.cells import SheetRow, of_rows
    from noisebench.formats.tables.layouts.degrees import may_be_degrees
    from noisebench.formats.tables.read import read_entries

    first = np.unique(array[:, 0])
    counting = len(first) > 3 and first[0] in (0, 1) and (np.diff(first) == 1).all()
    if source.columns or source.problem not in (None, "tsp") or (counting and _may_be_ids(array)):
        rows = (
            SheetRow(at, [f"{x:.17g}" for x in row]) for at, row in enumerate(array.tolist(), 1)
        )
        return read_entries(of_rows(rows), None, source)
    source.account.layout = "cities"
    if array.shape[1] == 2 and np.isfinite(array).all() and may_be_degrees(array):
        source.warn(
            "read as x and y in the plane; if these are degrees on the globe, add --columns "
            "latitude,longitude or the other way round"
        )
    return source.from_points(array, "euclidean")


def _may_be_ids(array: NDArray[Any]) -> bool:
    """Whether a first column that counts from 0 or 1 is more than the x of a lattice.

    It is if it counts the rows of three columns, or if no row pairs a number with itself.
    """
    distinct = array.shape[1] == 3 and len(np.unique(array[:, 0])) == len(array)
    return distinct or bool((array[:, 1] % 1 == 0).all() and (array[:, 0] != array[:, 1]).all())
