"""Noised and forgotten weights follow their laws, on every path."""

import numpy as np
import pytest

from noisebench.kernels.clock import Clock
from noisebench.kernels.noised_weights import NoisedWeights
from noisebench.kernels.random import Random
from tests.support.twins import needs_avx2

N = 203
UPPER = np.triu_indices(N, 1)


def filled(weights, kind, shape, rate, target=np.int32, scale=1024, path=None):
    noised, out = (
        NoisedWeights(len(weights), kind, shape, Random(1)),
        np.full(weights.shape, -1, target),
    )
    noised.draw(rate)
    assert noised.fill(weights, out, scale, Clock(), path)
    return out / scale


def weights_of(shape, dtype=np.int32):
    upper = np.triu(np.random.default_rng(0).integers(1, 99, (N, N)), 1)
    return (upper + upper.T * (-1 if shape == "antisymmetric" else 1)).astype(dtype, order="C")


@pytest.mark.parametrize("shape", ["symmetric", "antisymmetric", "asymmetric"])
@pytest.mark.parametrize("kind", ["noise", "edges", "vertices"])
def test_every_type_gives_the_same_weights_and_keeps_their_shape(kind, shape):
    plain = filled(weights_of(shape, np.int64), kind, shape, 0.4, np.int64)
    assert not plain.diagonal().any()
    mirrored = -plain.T if shape == "antisymmetric" else plain.T
    assert np.array_equal(plain, mirrored) == (shape != "asymmetric" or kind == "vertices")
    for dtype in (np.int32, np.int64, np.float64):
        fast = filled(weights_of(shape, dtype), kind, shape, 0.4)
        assert np.abs(fast - plain).max() <= 1 / 1024


@needs_avx2
@pytest.mark.parametrize("shape", ["symmetric", "antisymmetric", "asymmetric"])
@pytest.mark.parametrize("kind", ["noise", "edges", "vertices"])
@pytest.mark.parametrize("dtype", [np.int32, np.float64])
def test_vector_and_portable_code_give_the_same_weights(kind, shape, dtype):
    weights = weights_of(shape, dtype)
    vector, portable = (filled(weights, kind, shape, 0.4, path=p) for p in (None, "portable"))
    assert np.array_equal(vector, portable)


def test_noise_is_uniform_and_a_two_opt_delta_sums_four_independent_ones():
    noise = filled(np.zeros((N, N)), "noise", "symmetric", 5, scale=2**20) / 5
    drawn = np.sort(noise[UPPER])
    assert np.abs(drawn - np.linspace(-1, 1, len(drawn))).max() < 0.03
    a, b, c, d = np.random.default_rng(0).permuted(np.tile(np.arange(N), (9000, 1)), axis=1).T[:4]
    deltas = noise[a, c] + noise[b, d] - noise[a, b] - noise[c, d]
    assert deltas.var() == pytest.approx(4 / 3, rel=0.05)
    assert np.mean(deltas**4) / deltas.var() ** 2 == pytest.approx(2.7, abs=0.15)


@pytest.mark.parametrize("rate", [0, 0.3, 1])
def test_the_rate_is_the_share_of_forgotten_edges(rate):
    weights = weights_of("symmetric")
    seen = filled(weights, "edges", "symmetric", rate)
    assert ((seen == 0) | (seen == weights)).all()
    assert np.mean(seen[UPPER] == 0) == pytest.approx(rate, abs=0.015)


def test_an_edge_counts_only_if_both_its_ends_are_remembered():
    weights = weights_of("symmetric")
    seen = filled(weights, "vertices", "symmetric", 0.3)
    kept = seen.any(axis=1)
    assert np.array_equal(seen, weights * np.outer(kept, kept))
    assert kept.mean() == pytest.approx(0.7, abs=0.1)


def test_filling_a_large_matrix_stops_with_the_budget():
    noised, weights = (
        NoisedWeights(600, "noise", "symmetric", Random(0)),
        np.zeros((600, 600), np.int32),
    )
    assert not noised.fill(weights, weights.copy(), 1, Clock(seconds=0))
