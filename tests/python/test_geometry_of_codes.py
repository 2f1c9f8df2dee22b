"""Dimensionality and similarity, against closed forms, SciPy, rsatoolbox and the package dimensionality."""

import json

import numpy as np
import pandas as pd
import pytest
import rsatoolbox
from dimensionality import participation_ratio
from scipy.linalg import orthogonal_procrustes
from scipy.signal import lfilter
from scipy.spatial.distance import pdist
from scipy.stats import ortho_group
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA

from antihebb import metrics

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def related(rng, samples, variances, correlation):
    """Two codes whose principal axes have these variances, and correlate so."""
    first, noise = rng.normal(size=(2, samples, len(variances))) * np.sqrt(variances)
    return first, correlation * first + np.sqrt(1 - correlation**2) * noise


def u_centred(code):
    """Székely and Rizzo's centring, whose inner product is the unbiased HSIC."""
    n = len(code)
    gram = code @ code.T
    np.fill_diagonal(gram, 0)
    sums = gram.sum(0)
    gram += sums.sum() / ((n - 1) * (n - 2)) - (sums + sums[:, None]) / (n - 2)
    np.fill_diagonal(gram, 0)
    return gram.ravel()


def cosine(a, b):
    return a @ b / np.sqrt((a @ a) * (b @ b))


def scipy_procrustes(a, b):
    width = max(a.shape[1], b.shape[1])
    a, b = (np.pad(own - own.mean(0), [(0, 0), (0, width - own.shape[1])]) for own in (a, b))
    return orthogonal_procrustes(a, b)[1] / np.linalg.norm(a) / np.linalg.norm(b)


@pytest.mark.parametrize("shape", [(300, 12), (40, 900), (60, 60), (5, 3)])
def test_the_participation_ratios_are_those_of_the_package(shape):
    rng = np.random.default_rng(0)
    code = np.maximum(rng.normal(size=(shape[0], 7)) @ rng.normal(size=(7, shape[1])), 0) + rng.random(shape)
    found = metrics.dimensionality(code)
    theirs = participation_ratio(code, return_all=True)
    assert found["participation_ratio"] == pytest.approx(theirs["row"], rel=1e-7)
    assert found["plain"]["participation_ratio"] == pytest.approx(theirs["naive"], rel=1e-7)
    if shape[0] > 5:
        assert found["population_participation_ratio"] == pytest.approx(theirs["both"], rel=1e-7)


def test_few_samples_of_many_units_give_the_dimensions_of_their_source():
    variances = np.arange(1, 3001) ** -0.5
    truth = variances.sum() ** 2 / (variances**2).sum()
    found = metrics.dimensionality(np.random.default_rng(0).normal(size=(200, 3000)) * np.sqrt(variances))
    assert found["participation_ratio"] == pytest.approx(truth, rel=0.07)
    assert found["chance"] == pytest.approx(truth, rel=0.07)
    assert found["plain"]["participation_ratio"] < truth / 5
    assert [found[key] for key in ["components_90", "intrinsic", "population_participation_ratio"]] == [
        None
    ] * 3


def test_the_spectrum_of_the_digits_is_scikit_learns():
    digits = load_digits().data
    pca = PCA().fit(digits)
    found = metrics.dimensionality(digits + 1e9)
    np.testing.assert_allclose(found["spectrum"], pca.explained_variance_, atol=1e-5)
    assert found["components_90"] == PCA(0.9).fit(digits).n_components_


@pytest.mark.parametrize("dimension, width", [(1, 30), (2, 1500), (6, 30)])
def test_a_curved_manifold_has_its_own_dimension(dimension, width):
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 2 * np.pi, (1200, dimension))
    torus = np.c_[np.cos(angles), np.sin(angles)] @ np.linalg.qr(rng.normal(size=(width, 2 * dimension)))[0].T
    # Copies of samples change nothing.
    found = metrics.dimensionality(rng.permutation(np.r_[torus, torus[:200]]))
    assert found["intrinsic"] == pytest.approx(dimension, rel=0.15)
    assert found["participation_ratio"] == pytest.approx(2 * dimension, rel=0.05)


def test_a_binary_code_has_no_intrinsic_dimension():
    found = metrics.dimensionality(np.random.default_rng(0).random((500, 12)) < 0.5)
    assert found["intrinsic"] is None and found["participation_ratio"] == pytest.approx(12, rel=0.05)


@pytest.mark.parametrize("samples, widths", [(250, [9, 14, 30]), (40, [700, 5, 300]), (700, [1100, 3, 40])])
@pytest.mark.parametrize("dtype, tolerance", [(np.float64, 1e-7), (np.float32, 1e-4)])
def test_each_similarity_is_that_of_an_independent_program(samples, widths, dtype, tolerance):
    rng = np.random.default_rng(1)
    shared = rng.normal(size=(samples, 4))
    codes = [np.tanh(shared @ rng.normal(size=(4, own))) + 0.3 * rng.random((samples, own)) for own in widths]
    codes = [(code + 5).astype(dtype) for code in codes]
    found = metrics.similarity(*codes)
    quick = metrics.similarity(codes, procrustes=False)
    codes = [code.astype(float) for code in codes]
    rdms = [rsatoolbox.rdm.calc_rdm(rsatoolbox.data.Dataset(code), "euclidean") for code in codes]
    for a, b in [(0, 1), (2, 0), (1, 2), (1, 1)]:
        expected = {
            "cka": cosine(u_centred(codes[a]), u_centred(codes[b])),
            "rsa": rsatoolbox.rdm.compare(rdms[a], rdms[b], "corr").item(),
        }
        for name, value in expected.items():
            assert found[name][a, b] == pytest.approx(value, abs=tolerance)
            assert quick[name][a, b] == pytest.approx(value, abs=tolerance)
            np.testing.assert_allclose(quick["intervals"][name], found["intervals"][name], atol=1e-3)
        whitened = rsatoolbox.rdm.compare(rdms[a], rdms[b], "cosine_cov").item()
        assert found["plain"]["cka"][a, b] == pytest.approx(whitened, abs=tolerance)
        procrustes = scipy_procrustes(codes[a], codes[b])
        assert found["plain"]["procrustes"][a, b] == pytest.approx(procrustes, abs=max(tolerance, 1e-6))


def test_few_samples_of_many_units_give_the_similarity_of_their_source():
    rng = np.random.default_rng(0)
    first, second = related(rng, 150, np.ones(4000), 0.7)
    rotated = 1e-20 * first[:, rng.permutation(4000)]
    found = metrics.similarity(first, second, rng.normal(size=(150, 3000)), rotated)
    np.testing.assert_allclose(found["cka"][0], [1, 0.49, 0, 1], atol=0.03)
    assert found["plain"]["cka"].min() > 0.9 and found["plain"]["procrustes"].min() > 0.9
    np.testing.assert_allclose(found["procrustes"][0], [1, np.nan, np.nan, 1], atol=1e-6)


@pytest.mark.parametrize("samples, units", [(60, 400), (1500, 10)])
@pytest.mark.parametrize("correlation", [0, 0.7])
def test_the_intervals_hold_the_truth(samples, units, correlation):
    rng = np.random.default_rng(2)
    # Gaussian codes have squared distances that correlate as the square, too.
    truths = {"cka": correlation**2, "rsa": correlation**2, "procrustes": correlation}
    runs = [
        metrics.similarity(related(rng, samples, 1 / np.arange(1, units + 1), correlation))
        for _ in range(100)
    ]
    for name, truth in truths.items():
        low, high = np.transpose([run["intervals"][name][0, 1] for run in runs])
        assert np.mean((low <= truth) & (truth <= high)) >= 0.87, name
        if name != "procrustes":
            assert np.mean(high - low) < 2 * 1.96 * 2.2 * np.std([run[name][0, 1] for run in runs])


@pytest.mark.parametrize("samples, widths", [(400, (20, 60)), (50, (300, 200))])
def test_the_chance_level_is_that_of_shuffled_rows(samples, widths):
    rng = np.random.default_rng(0)
    a, b = (rng.normal(size=(samples, width)) / np.arange(1, width + 1) ** 0.5 for width in widths)
    shuffled = np.mean([scipy_procrustes(a, rng.permutation(b)) for _ in range(20)])
    assert metrics.similarity(a, b)["procrustes_chance"][0, 1] == pytest.approx(shuffled, rel=0.04)


def test_unrelated_slow_recordings_are_unrelated():
    rng = np.random.default_rng(0)
    a, b = lfilter([1], [1, -0.9], rng.normal(size=(2, 3000, 100)), axis=1)
    assert metrics.similarity(a, b, stride=1)["cka"][0, 1] > 0.15
    assert abs(metrics.similarity(a, b)["cka"][0, 1]) < 0.04
    assert metrics.dimensionality(a, stride=1)["participation_ratio"] < 85
    assert metrics.dimensionality(a)["participation_ratio"] == pytest.approx(100, rel=0.06)
    with pytest.raises(ValueError, match="stride=1"):
        metrics.similarity(a[:150], b[:150])


def test_the_tokens_of_a_sequence_widen_the_interval_together():
    rng = np.random.default_rng(0)
    codes = [own[:, None] + 0.1 * rng.normal(size=(30, 20, 6)) for own in related(rng, 30, np.ones(6), 0.7)]
    grouped = metrics.similarity(codes, units_axis=-1, stride=1)
    loose = metrics.similarity([code.reshape(600, 6) for code in codes], stride=1)
    assert grouped["cka"][0, 1] == pytest.approx(loose["cka"][0, 1]) and grouped["independent"] == 30
    assert np.ptp(grouped["intervals"]["cka"][0, 1]) > 3 * np.ptp(loose["intervals"]["cka"][0, 1])


def test_a_layer_too_wide_for_a_matrix_of_units_streams(antihebb, tmp_path):
    rng = np.random.default_rng(0)
    narrow = rng.standard_normal((4200, 5), np.float32)
    turned = narrow @ ortho_group.rvs(5, random_state=0).astype(np.float32)
    wide = np.maximum(narrow @ rng.standard_normal((5, 4100), np.float32), 0)
    for name, code in dict(narrow=narrow, turned=turned, wide=wide).items():
        np.save(tmp_path / name, code)
    files = ["narrow.npy", "turned.npy", "wide.npy"]
    found = json.loads(
        antihebb("metrics", "similarity", *files, "--in-memory=1", "--json", cwd=tmp_path).stdout
    )
    distances = [pdist(code, "sqeuclidean") for code in (narrow, wide @ np.linalg.qr(wide[:400].T)[0])]
    assert found["rsa"][0][2] == pytest.approx(np.corrcoef(distances)[0, 1], abs=1e-3)
    assert found["procrustes"][0] == [pytest.approx(1, abs=1e-5)] * 2 + [None]
    assert "more than 4096 units" in found["warnings"][0]


@pytest.mark.parametrize("pool", [None, "mean"])
def test_maps_in_files_are_compared_as_arrays_are(antihebb, tmp_path, pool):
    rng = np.random.default_rng(0)
    first = rng.normal(size=(30, 4, 3, 3))
    second = np.concatenate([first, rng.normal(size=first.shape)], axis=1)
    np.save(tmp_path / "first", first)
    np.save(tmp_path / "second", second)
    flags = ["first.npy", "second.npy", "--units-axis=1", *([f"--pool={pool}"] if pool else []), "--json"]
    expected = metrics.similarity(first, second, units_axis=1, pool=pool)
    found = json.loads(antihebb("metrics", "similarity", *flags, cwd=tmp_path).stdout)
    np.testing.assert_allclose(found["intervals"]["cka"], expected["intervals"]["cka"])
    assert (
        json.loads(antihebb("metrics", "summary", *flags, cwd=tmp_path).stdout)["similarity"]["cka"]
        == found["cka"]
    )


def test_rows_that_do_not_match_are_refused(antihebb, tmp_path):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(40, 3)), [f"cat{n}" for n in range(40)], list("abc"))
    frame.index.name = "image"
    unlike = {
        "fewer": frame[1:],
        "turned": frame[::-1],
        "others": frame.rename({"cat3": "dog"}),
        "constant": 0 * frame,
    }
    frame.to_csv(tmp_path / "first.csv")
    for name, other in unlike.items():
        other.to_csv(tmp_path / f"{name}.csv")
        assert (
            f"{name}.csv"
            in antihebb("metrics", "similarity", "first.csv", f"{name}.csv", cwd=tmp_path, code=1).stderr
        )
        with pytest.raises(ValueError, match="code 1"):
            metrics.similarity(frame, other)
        summary = antihebb("metrics", "summary", "first.csv", f"{name}.csv", "--json", cwd=tmp_path)
        assert json.loads(summary.stdout)["similarity"] is None and "similarity is left out" in summary.stderr
    with pytest.warns(UserWarning, match="same order"):
        metrics.similarity(frame.to_numpy(), rng.permutation(frame.to_numpy()))


def test_a_summarys_chance_levels_are_the_values_of_a_code_without_structure():
    rng = np.random.default_rng(0)
    found = metrics.summary(np.maximum(rng.normal(size=(800, 60)), 0))
    chance = found["chance"]
    assert chance["correlation"] == pytest.approx(np.sqrt(2 / np.pi / 800), rel=0.15)
    for way in ["population", "lifetime"]:
        assert chance[way]["hoyer"] == pytest.approx(found["sparseness"][way]["mean"], abs=0.01)
    winners = metrics.summary(np.eye(20)[rng.integers(0, 20, 2000)] * rng.uniform(1, 2, (2000, 1)))
    assert winners["sparseness"]["population"]["mean"] == pytest.approx(1)
    assert winners["chance"]["population"]["hoyer"] < 0.97
