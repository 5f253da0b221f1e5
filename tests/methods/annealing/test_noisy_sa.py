import json

import numpy as np
import pytest

import noisebench as nb

RND8 = nb.load("rnd8")
_WEIGHTS = np.random.default_rng(0).integers(-9, 10, (8, 8))


def run(instance=RND8, budget=20_000, **params):
    return nb.solve(instance, "noisy-sa", budget=budget, **params)


@pytest.mark.parametrize(
    ("params", "effort"),
    [
        ({"eta": 1.1}, "1.69e+08"),
        ({"eta": 1.2}, "2.30e+08"),
        ({"variance": "gutjahr-pflug", "gamma": 1.01}, "9.44e+19"),
    ],
)
def test_the_efforts_of_table_6_iv(data, params, effort):
    gr17 = nb.load(next(data.rglob("gr17.tsp*")))
    record = run(gr17, 1e7, cooling="logarithmic", t_start=45, t_end=2, **params)
    assert record.trials == 5_931_641
    assert f"{record.details['effort']:.2e}" == effort


_COOLED = 10 / np.linspace(10, 1, 20_000)


@pytest.mark.parametrize(
    ("params", "efforts"),
    [
        ({"variance": "fixed"}, np.ones(20_000)),
        ({"variance": "fixed", "nu": 4}, np.full(20_000, 4)),
        ({"variance": "gelfand-mitter"}, _COOLED**2),
        ({"variance": "gutjahr-pflug", "gamma": 3}, np.arange(1.0, 20_001) ** 6),
        ({"eta": 1.5, "nu": 3}, 3 * _COOLED**1.5),
        ({"sigma": 3, "sigma_end": 0.1}, 900 * (_COOLED / 10) ** 1.2),
    ],
)
def test_effort_sums_the_reductions_of_the_variance(params, efforts):
    record = run(cooling="linear", t_start=10, t_end=1, **params)
    assert record.details["effort"] == pytest.approx(efforts.sum(), rel=1e-6)
    at = np.array(record.trace.trials[1:]) - 1
    assert record.trace.effort[1:] == pytest.approx(efforts.cumsum()[at], rel=1e-6)


@pytest.mark.parametrize("instance", [RND8, nb.Lop(_WEIGHTS), nb.Cpp(_WEIGHTS + _WEIGHTS.T)])
@pytest.mark.parametrize("acceptance", ["metropolis", "glauber", "ceperley-dewing", "fink", "sane"])
def test_the_record_shows_the_bias(instance, acceptance):
    record = run(instance, t_start=20, t_end=20, sigma=5, acceptance=acceptance)
    sign, details = 1 if instance.sense == "min" else -1, record.details
    assert sign * details["observed_best"] < sign * details["true_best"] < sign * record.value
    assert details["true_best"] == pytest.approx(
        nb.solve(instance, "sa", budget=1e5).value, rel=0.1
    )
    changes = np.diff(record.trace.value)
    assert changes.min() < 0 < changes.max()


def test_without_noise_the_observed_best_is_the_true_one():
    details = run(sigma=0).details
    assert details["observed_best"] == pytest.approx(details["true_best"])


def test_a_uniform_error_bounds_the_bias():
    details = run(sigma=2, error="uniform", variance="fixed", acceptance="metropolis").details
    assert details["true_best"] - details["observed_best"] == pytest.approx(2 * 3**0.5, abs=0.02)


def test_temperatures_come_from_observed_deltas():
    flat = nb.Tsp(np.zeros((9, 9), int))
    t_start = run(flat, 200_000, sigma=10, p_start=1 / np.e).details["t_start"]
    assert t_start == pytest.approx(20 / np.sqrt(np.pi), rel=0.03)


def test_a_calibrated_nu_reaches_the_target_acceptance():
    def accepted(nu):
        fixed = {"t_start": 30, "t_end": 30, "sigma": 150}
        record = run(budget=500_000, nu=nu, **fixed, **({"p_accept": 0.6} if nu != 1 else {}))
        return record.details["nu"], record.accepted / record.trials

    (_, without), (nu, share) = accepted(1), accepted("calibrated")
    assert without < 0.01
    assert 10 < nu < 200
    assert share == pytest.approx(0.62, abs=0.08)


def test_an_effort_beyond_any_integer_is_stored_and_verified(cli, tmp_path):
    method = {"method": "noisy-sa", "variance": "gutjahr-pflug", "gamma": 3, "repetitions": 2}
    grid = {"instances": ["rnd8"], "methods": [method], "budgets": [20_000], "seeds": 1}
    (tmp_path / "grid.yaml").write_text(json.dumps(grid))
    nb.run(tmp_path / "grid.yaml", tmp_path / "out", jobs=1)
    (row,) = nb.load_results(tmp_path / "out", traces=True)
    assert row["details"]["effort"] == row["trace"]["effort"][-1] > 1e20
    assert row["details"]["finals"][1] == row["value"]
    assert cli("verify", "out", "--rerun").returncode == 0


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"gamma": 2}, "gamma is for the variance gutjahr-pflug, not nsa"),
        ({"nu": 2, "sigma_end": 1}, "not both"),
        ({"p_accept": 0.5}, "needs nu"),
        ({"sigma": -1}, "sigma must be"),
    ],
)
def test_senseless_settings_are_refused(params, message):
    with pytest.raises(nb.InputError, match=message):
        run(**params)
