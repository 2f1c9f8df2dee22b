"""Information and entropy are right or absent."""

import warnings

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from antihebb import metrics

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SHARED = -0.5 * np.log(1 - 0.8**2)


def pair(sources):
    """Two units that correlate at 0.8."""
    return sources @ [[1, 0.8], [0, 0.6]]


def traces(rng, shape, memory):
    return lfilter([1], [1, -memory], rng.normal(size=shape), axis=0)


def calcium(rng, shape, decay, noise):
    return lfilter([1], [1, -decay], rng.poisson(0.03, shape), axis=0) + noise * rng.normal(size=shape)


@pytest.mark.parametrize(
    "bend", [lambda x: np.exp(3 * x), lambda x: x**5, lambda x: stats.cauchy.ppf(stats.norm.cdf(x))]
)
def test_heavy_tails_change_nothing(bend):
    codes = pair(np.random.default_rng(0).normal(size=(5000, 2)))
    assert metrics.mi(bend(codes))["mean"] == metrics.mi(codes)["mean"] == pytest.approx(SHARED, abs=0.03)


@pytest.mark.parametrize("units", [2, 6])
@pytest.mark.parametrize(
    "slow",
    [
        lambda rng, shape: traces(rng, shape, 0.9),
        lambda rng, shape: traces(rng, shape, 0.99),
        lambda rng, shape: traces(rng, shape, 0.99) + 2 * rng.normal(size=shape),
        lambda rng, shape: lfilter(np.hanning(60), [1], rng.normal(size=shape), axis=0),
        lambda rng, shape: calcium(rng, shape, 0.97, 0.02),
        lambda rng, shape: calcium(rng, shape, 0.95, 0.2),
    ],
)
def test_unrelated_slow_traces_share_nothing(slow, units):
    found = [metrics.mi(slow(np.random.default_rng(seed), (6000, units))) for seed in range(5)]
    assert all(own["theiler"] > 0 for own in found)
    assert np.mean([own["mean"] for own in found]) == pytest.approx(0, abs=0.03)


def test_related_slow_traces_keep_their_information():
    codes = pair(traces(np.random.default_rng(0), (20_000, 2), 0.95))
    assert metrics.mi(codes)["mean"] == pytest.approx(SHARED, abs=0.05)
    with pytest.warns(UserWarning, match="Theiler"):
        assert metrics.mi_between(*codes.T) == pytest.approx(SHARED, abs=0.05)


def test_random_walks_have_no_estimate():
    with pytest.warns(UserWarning, match="cannot be estimated"):
        found = metrics.mi(np.random.default_rng(0).normal(size=(2000, 4)).cumsum(axis=0))
    assert found["mean"] is None and "autocorrelated" in found["reason"]


@pytest.mark.parametrize("copies", [2, 5, 25])
@pytest.mark.parametrize("jitter", [0, 1e-12, 1e-6, 1e-4])
def test_copies_are_left_out(copies, jitter):
    rng = np.random.default_rng(0)
    originals = pair(rng.normal(size=(1000, 2)))
    codes = rng.permutation(np.repeat(originals, copies, axis=0))
    with pytest.warns(UserWarning, match="copies"):
        found = metrics.mi(codes + jitter * rng.normal(size=codes.shape))
    assert found["mean"] == pytest.approx(metrics.mi(originals)["mean"], abs=0.03)


def test_a_bootstrap_sample_is_measured_as_its_distinct_rows():
    rng = np.random.default_rng(0)
    codes = rng.normal(size=(2000, 4))[rng.integers(0, 2000, 2000)]
    with pytest.warns(UserWarning, match="copies"):
        assert metrics.mi(codes)["mean"] == pytest.approx(0, abs=0.02)
    assert metrics.mi(codes, keep_copies=True)["mean"] > 0.1


def test_counts_repeat_by_nature():
    rng = np.random.default_rng(0)
    first = rng.poisson(1, 20_000)
    second = first + rng.poisson(1, 20_000)
    found = metrics.mi(np.c_[first, second])
    assert found["copies"] == 0
    assert found["mean"] == pytest.approx(stats.poisson(2).entropy() - stats.poisson(1).entropy(), abs=0.02)


@pytest.mark.parametrize("dimensions", [2, 3, 5, 20])
@pytest.mark.parametrize("correlation", [0.3, 0.8, 0.99])
def test_several_dimensions_are_right_or_refused(dimensions, correlation):
    x, noise = np.random.default_rng(0).normal(size=(2, 5000, dimensions))
    y = correlation * x + (1 - correlation**2) ** 0.5 * noise
    exact = -0.5 * dimensions * np.log(1 - correlation**2)
    assert metrics.mi(np.exp(x), other=y, gaussian=True)["mean"] == pytest.approx(exact, rel=0.03, abs=0.03)
    try:
        assert metrics.mi(x, other=y)["mean"] == pytest.approx(exact, rel=0.1, abs=0.04)
    except ValueError as refusal:
        assert "gaussian=True" in str(refusal) and (dimensions > 2 or correlation > 0.9)


@pytest.mark.parametrize("rate", [0.02, 0.1, 0.5])
@pytest.mark.parametrize("units", [4, 8, 12, 16, 30, 100])
def test_the_entropy_of_independent_bits_is_right_or_absent(units, rate):
    bits = np.random.default_rng(0).random((5000, units)) < rate
    with warnings.catch_warnings(action="ignore"):
        found = metrics.redundancy(bits)
    exact = units * stats.bernoulli(rate).entropy() / np.log(2)
    if found["entropy"] is None:
        assert units > 8 and found["redundancy"] is None and "too few samples" in found["reason"]
    else:
        assert (
            found["entropy"] == pytest.approx(exact, rel=0.05, abs=0.06) and abs(found["redundancy"]) < 0.05
        )
    _, counts = np.unique(bits, axis=0, return_counts=True)
    assert metrics.redundancy(bits, plug_in=True)["entropy"] == pytest.approx(stats.entropy(counts, base=2))


@pytest.mark.parametrize("units", [2, 3, 6])
@pytest.mark.parametrize("noise", [1e-3, 3e-3, 1e-2, 2e-2])
def test_copies_at_any_distance_give_nothing_or_a_refusal(units, noise):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        codes = rng.normal(size=(500, units))[rng.permutation(2000) % 500]
        codes += noise * rng.normal(size=codes.shape)
        with warnings.catch_warnings(action="ignore"):
            try:
                assert abs(metrics.mi(codes)["mean"]) < 0.15
            except ValueError as refusal:
                assert "keep_copies=True" in str(refusal)


def test_fine_structure_is_no_sign_of_copies():
    rng = np.random.default_rng(0)
    angles, noise = rng.uniform(0, 2 * np.pi, 1000), 0.02 * rng.normal(size=(1000, 2))
    for shape in [np.c_[np.cos(angles), np.sin(angles)], np.c_[angles, np.sin(3 * angles)]]:
        assert metrics.mi(shape + noise)["mean"] > 1
