"""Scores come with their chance levels, and a layout that is in doubt is refused."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from sklearn import datasets
from sklearn.decomposition import PCA
from sklearn.metrics.pairwise import cosine_similarity

import antihebb as ah
from antihebb import metrics

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_random_subspaces_overlap_by_their_chance_level():
    rng = np.random.default_rng(0)
    for first, second, columns in [(5, 5, 50), (30, 30, 40), (10, 25, 60), (80, 80, 8)]:
        found = [
            metrics.subspace(rng.normal(size=(first, columns)), rng.normal(size=(second, columns)))
            for _ in range(30)
        ]
        assert np.mean([own["overlap"] for own in found]) == pytest.approx(found[0]["chance"], abs=0.01)


@pytest.mark.parametrize("side", [3, 5, 9])
def test_gabor_fits_explain_noise_by_their_chance_level(side):
    found = metrics.gabor(np.random.default_rng(0).normal(size=(64, side, side)))
    assert found["median"]["explained"] == pytest.approx(found["chance_explained"], abs=0.05)


def test_a_true_gabor_stands_far_above_chance():
    rows, columns = np.mgrid[:11, :11] - 5.0
    found = metrics.gabor(np.cos(rows + columns) * np.exp(-(rows**2 + columns**2) / 12))
    assert found["median"]["explained"] > 0.99 and found["chance_explained"] < 0.4


def test_the_template_match_keeps_signs():
    codes = np.random.default_rng(0).normal(size=(300, 20))
    pairs = np.triu_indices(300, 1)
    assert metrics.template_match(codes)["cosine"] == pytest.approx(cosine_similarity(codes)[pairs].mean())
    magnitudes = cosine_similarity(np.abs(codes))[pairs].mean()
    assert metrics.template_match(codes, signed=False)["cosine"] == pytest.approx(magnitudes)


def test_reconstruction_adds_the_mean_back():
    inputs = datasets.load_digits().data + 50
    for units in [10, 61]:
        pca = PCA(units).fit(inputs)
        codes = pca.transform(inputs)
        found = metrics.reconstruction(inputs, codes, pca.components_)
        lost = ((inputs - pca.inverse_transform(codes)) ** 2).sum()
        assert found["error"] == pytest.approx(lost / (inputs**2).sum(), abs=1e-9)
        assert found["unexplained"] == pytest.approx(1 - pca.explained_variance_ratio_.sum(), abs=1e-9)
    noise = metrics.reconstruction(inputs, np.random.default_rng(0).normal(size=codes.shape), pca.components_)
    assert noise["error"] == pytest.approx(noise["chance"], rel=0.01)


def test_the_summary_draws_its_units_at_random():
    rng = np.random.default_rng(0)
    codes = rng.normal(size=(40, 2048))
    codes[:, ::2] += 9 * rng.normal(size=(40, 1))
    codes -= codes.mean(axis=0)
    exact = np.abs(np.corrcoef(codes.T)[np.triu_indices(2048, 1)]).mean()
    summaries = [metrics.summary(codes, random_state=seed) for seed in (1, 2)]
    first, second = (summary["correlation"]["mean_absolute"] for summary in summaries)
    assert first != second and [first, second] == pytest.approx([exact, exact], abs=0.04)


def recordings():
    rng = np.random.default_rng(0)
    spikes = rng.poisson(rng.lognormal(-1, 1, 30), (2000, 30))
    return {
        "counts": spikes,
        "traces": lfilter([1], [1, -0.9], spikes, axis=0) + rng.normal(size=spikes.shape),
    }


@pytest.mark.parametrize("kind", ["counts", "traces"])
def test_units_in_rows_are_refused_until_a_keyword_settles_it(kind):
    codes = recordings()[kind]
    with pytest.raises(ValueError, match="transpose=True"):
        metrics.correlation(codes.T)
    np.testing.assert_allclose(metrics.correlation(codes.T, transpose=True)["matrix"], np.corrcoef(codes.T))
    assert (
        metrics.kurtosis(codes.T[:, :1000] + recordings()["traces"].T[:, 1000:], transpose=False)["units"]
        == 1000
    )


@pytest.mark.parametrize("place", [0, 12, 30])
def test_a_clock_among_the_units_is_refused(place):
    frames = np.arange(2000)
    jittered = frames / 30 + np.random.default_rng(0).normal(0, 1e-3, 2000)
    for clock in [frames, 1.7e9 + frames / 30, jittered, frames % 200 / 10]:
        codes = np.insert(recordings()["traces"], place, clock, axis=1)
        with pytest.raises(ValueError, match=f"unit {place} .*clock"):
            metrics.correlation(codes)
        assert metrics.correlation(codes, keep_columns=True)["units"] == 31


def test_several_measures_of_each_region_are_refused():
    rng = np.random.default_rng(0)
    names = [f"{measure}{region}" for region in range(1, 5) for measure in ["Max", "Mean", "StdDev"]]
    with pytest.raises(ValueError, match=r"Mean\*"):
        metrics.correlation(pd.DataFrame(rng.normal(size=(200, 12)), columns=names))


def test_gha_is_not_told_off_for_its_faintest_components():
    digits = datasets.load_digits().data
    axes = np.linalg.qr(ah.GHA(30, random_state=1).fit(digits).components_.T)[0]
    assert (digits @ axes).var(axis=0, ddof=1).sum() > 0.99 * PCA(30).fit(digits).explained_variance_.sum()
