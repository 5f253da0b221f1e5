"""Traces as step functions, a row for each, which plots sample for every run of a study."""

import array

import numpy as np

from cpython cimport array
from libc.math cimport INFINITY

from noisebench.kernels.arrays cimport address


def padded_rows(list series not None, bint rising=False):
    """A row for each series: its points, and then its end, repeated up to the common length.

    Args:
        series: Pairs of a sequence of points and an end.
        rising: Whether to raise each entry to the greatest before it in its row.
    """
    cdef Py_ssize_t k, count, width = 1 + max([len(each[0]) for each in series], default=0)
    cdef array.array points
    cdef double end
    rows = np.empty((len(series), width))
    cdef double* row = <double*>address(rows) if series else NULL
    for given, end in series:
        is_packed = type(given) is array.array and given.typecode == "d"
        points = given if is_packed else array.array("d", given)
        count = len(points)
        for k in range(count):
            row[k] = points.data.as_doubles[k]
        for k in range(count, width):
            row[k] = end
        if rising:
            for k in range(1, width):
                if row[k] < row[k - 1]:
                    row[k] = row[k - 1]
        row += width
    return rows


def sampled_rows(places, heights, when):
    """The height of each step function, in a row, at some points. Before its first step it is inf.

    Args:
        places: A matrix with a rising row for each function: where its steps begin.
        heights: A matrix of the same shape, with the heights of those steps.
        when: The points, which are quickest in rising order.
    """
    places, heights, when = [
        np.ascontiguousarray(each, np.float64) for each in (places, heights, when)
    ]
    if places.ndim != 2 or places.shape != heights.shape or when.ndim != 1:
        raise ValueError("sampling needs two matrices of one shape, and a list of points")
    cdef Py_ssize_t functions = len(places), steps = places.shape[1], points = len(when), k, passed
    samples = np.empty((functions, points))
    cdef const double* place = <const double*>address(places)
    cdef const double* height = <const double*>address(heights)
    cdef const double* point = <const double*>address(when)
    cdef double* sample = <double*>address(samples)
    for _ in range(functions):
        passed = 0
        for k in range(points):
            while passed and place[passed - 1] > point[k]:
                passed -= 1
            while passed < steps and place[passed] <= point[k]:
                passed += 1
            sample[k] = height[passed - 1] if passed else INFINITY
        place += steps
        height += steps
        sample += points
    return samples
