import numpy as np
import pytest

from noisebench.reporting.figures.solutions import classical_scaling


def test_cities_without_coordinates_keep_their_distances():
    points = classical_scaling(np.array([[0, 3, 5], [3, 0, 4], [5, 4, 0]]))
    sides = np.linalg.norm(points - np.roll(points, -1, axis=0), axis=1)
    assert sides == pytest.approx([0.6, 0.8, 1])
