import noisebench as nb
from noisebench.cli.draw import drawing


def test_drawings_follow_the_solution():
    def axes(instance, solution):
        return drawing(instance, solution)().axes[0]

    square = nb.Tsp.from_points([(0, 0), (1, 1), (0, 1), (1, 0)])
    path = axes(square, [0, 2, 1, 3]).lines[0].get_xydata()
    assert path.tolist() == [[0, 0], [0, 1], [1, 1], [1, 0], [0, 0]]
    assert axes(nb.Lop([[0, 1], [5, 0]]), [1, 0]).images[0].get_array().tolist() == [[0, 5], [1, 0]]
    clusters = axes(nb.Cpp([[0, -1, 4], [-1, 0, -2], [4, -2, 0]]), [1, 0, 1])
    assert clusters.images[0].get_array()[0].tolist() == [0, 4, -1]
    assert [square.get_width() for square in clusters.patches] == [2, 1]
