import itertools

import numpy as np
import pytest

import noisebench as nb

RND8 = nb.load("rnd8")


class Simulation:
    def __init__(self, mean=lambda tour: RND8.matrix[tour, np.roll(tour, 1)].sum(), sigma=5):
        self.mean, self.sigma, self.noise = mean, sigma, np.random.default_rng(0)
        self.calls = []

    def __call__(self, solution):
        self.calls.append(solution.tobytes())
        return self.mean(solution) + self.noise.normal(0, self.sigma)


def test_it_finds_a_good_tour_and_an_unbiased_value():
    cost = Simulation()
    result = nb.solve_noisy(cost, 8, calls=2e4)
    assert 19_000 < result.calls == len(cost.calls) <= 20_000
    assert RND8.value(result.solution) < 95.5
    assert result.details["sigma"] == pytest.approx(5, rel=0.2)
    assert abs(result.value - RND8.value(result.solution)) < 3 * result.standard_error < 1
    assert nb.solve_noisy(Simulation(), 8, calls=2e4) == result


def test_it_averages_as_many_calls_as_the_variance_needs():
    cost = Simulation()
    schedule = {"t_start": 8, "t_end": 2, "alpha": 0.5, "variance": "gelfand-mitter", "nu": 2}
    result = nb.solve_noisy(cost, 8, calls=500, sigma=5, **schedule)
    assert result.calls == 2 * (2 + 8 + 32) + 10
    groups = [len(list(same)) for _, same in itertools.groupby(cost.calls[20:84])]
    assert groups == [32, 32]


def test_it_partitions():
    truth = np.array([0, 0, 1, 1, 2, 0])
    cost = Simulation(lambda c: ((c[:, None] == c) != (truth[:, None] == truth)).sum(), 1)
    assert nb.solve_noisy(cost, 6, calls=8000, shape="partition").solution == truth.tolist()


@pytest.mark.parametrize("calls", [20, 333])
@pytest.mark.parametrize(
    "params",
    [
        {"acceptance": "sane"},
        {"acceptance": "fink"},
        {"variance": "gutjahr-pflug"},
        {"nu": "calibrated", "t_start": 1},
        {"cooling": "linear", "repetitions": 3},
        {"cooling": "adaptive", "patience": 5},
        {"cooling": "logarithmic", "move": "2-opt"},
        {"cooling": "meer"},
    ],
)
def test_it_never_exceeds_its_calls(params, calls):
    cost = Simulation(sigma=50)
    assert nb.solve_noisy(cost, 8, calls=calls, **params).calls == len(cost.calls) <= calls


@pytest.mark.parametrize("shape", ["tour", "order", "partition"])
@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_a_constant_that_spoils_its_argument(shape, n):
    def cost(solution):
        solution[:] = -1
        return 0.1

    result = nb.solve_noisy(cost, n, calls=200, shape=shape)
    assert (result.value, result.standard_error, len(result.solution)) == (0.1, 0, n)
    assert min(result.solution) == 0


def test_it_keeps_its_start_through_calibration():
    start = [3, 1, 0, 2, 4]
    result = nb.solve_noisy(
        lambda order: order.tolist() != start,
        5,
        calls=900,
        shape="order",
        start=start,
        t_start=1e-6,
    )
    assert result.solution == start


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cost": lambda _: float("nan")}, "call 1 gave nan"),
        ({"cost": lambda _: None}, "call 1 gave None"),
        ({"cost": RND8}, "must be a function"),
        ({"calls": 5}, "calls must be"),
        ({"n": 2.5}, "n must be"),
        ({"sigma": -1}, "sigma must be"),
        ({"shape": "tours"}, "did you mean 'tour'"),
        ({"start": [0] * 8}, "repeated"),
        ({"error": "normal"}, "unknown parameter 'error'"),
        ({"shape": "order", "move": "2-opt"}, "has no move"),
    ],
)
def test_bad_arguments_are_explained(change, message):
    with pytest.raises(nb.InputError, match=message):
        nb.solve_noisy(**{"cost": Simulation(), "n": 8, "calls": 100} | change)
