"""The MAX-MIN ant system, against its equations written out in full."""

import numpy as np
import pytest
from scipy import special, stats

import noisebench as nb
from noisebench.errors import InputError
from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.ant_colony import AntColony

THESIS = {"alpha": 1, "beta": 20, "rho": 0.5, "ants": 5, "tau_min": 0.01, "tau_max": 0.99}
POINTS = np.random.default_rng(3).random((30, 2))
# Seen from one cluster, the weights of the other's cities underflow.
CLUSTERS = np.concatenate([POINTS[:5] * 1e-12 + 0, POINTS[5:25] + 1, POINTS[25:] * 1e-12 + 3])


def steps_of(tsp, tours, *, alpha, beta, rho, ants, tau_min, tau_max, global_best):
    """Each step's probabilities by equation 3.3, and the city that the ant took."""
    n, best = tsp.n, np.arange(tsp.n)
    settings = {"alpha": alpha, "beta": beta, "rho": rho, "ants": ants, "global_best": global_best}
    colony = AntColony(
        tsp.kernel_distances,
        0,
        best,
        Clock(),
        Random(1),
        tau_min=tau_min,
        tau_max=tau_max,
        **settings,
    )
    tau, closeness = np.full((n, n), tau_max), -beta * np.log(tsp.matrix + np.eye(n))
    visited, chances, taken, iteration = np.tri(n - 1, n, dtype=bool), [], [], []
    for _ in range(tours):
        assert colony.build()
        tour = colony.last_tour()
        weights = (alpha * np.log(tau) + closeness)[tour[:-1]]
        weights[visited[:, np.argsort(tour)]] = -np.inf
        chances.append(special.softmax(weights, axis=1))
        taken.append(tour[1:])
        iteration.append(tour)
        if len(iteration) == ants:
            leader, iteration = min(iteration, key=tsp.value), []
            best = min(leader, best, key=tsp.value)
            laying, used = best if global_best else leader, np.zeros((n, n))
            used[laying, np.roll(laying, 1)] = 1
            tau = np.clip((1 - rho) * tau + rho * (used + used.T), tau_min, tau_max)
    assert colony.best_length == pytest.approx(tsp.value(best))
    return np.concatenate(chances), np.concatenate(taken)


@pytest.mark.parametrize(
    ("points", "changes"),
    [
        (POINTS, {"beta": 23}),
        (POINTS, {"beta": 0, "alpha": 0.7, "global_best": False}),
        (POINTS, {"beta": 1, "rho": 0.1, "ants": 2, "global_best": False}),
        (POINTS, {"beta": 2.5, "alpha": 2, "rho": 0.02, "tau_min": 0.1, "tau_max": 0.6}),
        (CLUSTERS, {"beta": 23}),
    ],
)
def test_choices_follow_the_state_transition_rule(points, changes):
    settings = THESIS | {"global_best": True} | changes
    chances, taken = steps_of(nb.Tsp.from_points(points), 1500, **settings)
    # Line each step's cities up by probability, and pick a point at random in the chosen one's
    # share. Under the right law these points are independent and uniform.
    own = chances[np.arange(len(taken)), taken][:, None]
    spread = np.random.default_rng(0).random(len(taken))
    below, level = ((chances * mask).sum(axis=1) for mask in (chances < own, chances == own))
    points = below + spread * level
    assert stats.kstest(points, "uniform").pvalue > 1e-3
    assert stats.binomtest(int((points < 0.01).sum()), len(points), 0.01).pvalue > 1e-3
    assert points.min() > 1e-8


@pytest.mark.parametrize("copies", [2, 20])
def test_repeated_points_are_visited_together(copies):
    tsp = nb.Tsp.from_points(np.tile(POINTS[:8], (copies, 1)))
    result = nb.solve(tsp, "mmas", budget=200 * tsp.n, beta=23)
    places = np.array(result.solution) % 8
    assert (places != np.roll(places, 1)).sum() == 8


@pytest.mark.parametrize("scale", [2.0**-400, 2.0**400])
def test_the_unit_of_distance_changes_nothing(scale):
    def tour(points):
        tsp = nb.Tsp.from_points(points)
        colony = AntColony(
            tsp.kernel_distances, 0, range(30), Clock(), Random(0), global_best=True, **THESIS
        )
        return [colony.build() and colony.last_tour().tolist() for _ in range(20)]

    assert tour(POINTS * scale) == tour(POINTS)


def test_negative_distances_still_guide_the_ants():
    tsp = nb.Tsp(nb.Tsp.from_points(POINTS).matrix - 10)
    optimum = nb.solve(tsp, "exact", budget="10min").value
    assert nb.solve(tsp, "mmas", budget=30_000).value + 300 < 1.1 * (optimum + 300)


@pytest.mark.parametrize(("budget", "tours"), [(1, 0), (29, 0), (30, 1), (400, 13)])
def test_a_tour_counts_n_trials(budget, tours):
    result = nb.solve(nb.Tsp.from_points(POINTS), "mmas", budget=budget)
    assert result.trials == 30 * tours
    assert result.details == {"tours": tours, "iterations": tours // 5}


@pytest.mark.parametrize("n", [1, 2, 3, 4, 20])
def test_all_distances_may_be_zero(n):
    assert nb.solve(nb.Tsp(np.zeros((n, n))), "mmas", budget=1000).value == 0


@pytest.mark.parametrize(
    ("instance", "params", "cause"),
    [
        (nb.Lop([[0, 1], [2, 0]]), {}, "solves tsp"),
        (nb.Tsp.from_points(POINTS), {"tau_min": 2}, "must not exceed tau_max"),
        (nb.Tsp.from_points(POINTS), {"alpha": 60}, "1e100"),
        (nb.Tsp.from_points(np.zeros((10_001, 2))), {}, "too large"),
    ],
)
def test_what_it_cannot_do_is_refused(instance, params, cause):
    with pytest.raises(InputError, match=cause):
        nb.solve(instance, "mmas", budget=100, **params)
