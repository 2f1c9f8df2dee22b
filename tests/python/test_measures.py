"""Metrics, data sets and suites from Python."""

import json
import runpy
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pages import drawn_figures
from PIL import Image
from scipy import sparse, stats
from sklearn.decomposition import NMF, PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline

import antihebb as ah
from antihebb import metrics

RNG = np.random.default_rng(0)
CODES = np.maximum(RNG.normal(size=(3000, 5)) + RNG.normal(size=(3000, 1)), 0).astype(np.float32)


@pytest.mark.parametrize("measure", [metrics.correlation, metrics.mi])
def test_frames_and_sparse_matrices_are_measured_as_arrays(measure):
    for codes in [pd.DataFrame(CODES), sparse.csr_array(CODES)]:
        np.testing.assert_array_equal(measure(codes)["matrix"], measure(CODES)["matrix"])


def test_measures_agree_with_closed_forms_and_other_libraries():
    x, noise = RNG.normal(size=(2, 20_000))
    assert metrics.mi_between(x, x + noise) == pytest.approx(np.log(2) / 2, abs=0.02)
    assert metrics.mi(np.c_[x, x + noise], bits=True)["matrix"][0, 1] == pytest.approx(0.5, abs=0.03)
    assert metrics.mi_with_labels(np.c_[x, noise], x > 0) == pytest.approx([np.log(2), 0], abs=0.02)
    np.testing.assert_allclose(metrics.correlation(CODES)["matrix"], np.corrcoef(CODES.T), atol=1e-9)
    np.testing.assert_allclose(
        metrics.kurtosis(CODES)["lifetime"]["values"], stats.kurtosis(CODES.astype(float))
    )
    assert metrics.cloud_distance([[0, 0]], [[3, 4]]) == 5
    assert metrics.subspace_overlap([[1, 0]], [[1, 1]]) == pytest.approx(0.5)
    assert metrics.reconstruction_error(2 * CODES, CODES, np.eye(5)) == pytest.approx(0, abs=1e-6)

    labels = np.array(["cat", "dog", "eel"])[CODES[:, :3].argmax(axis=1)]
    found = metrics.lda(CODES[:2000], labels[:2000], CODES[2000:], labels[2000:], priors="empirical")
    peer = LinearDiscriminantAnalysis().fit(CODES[:2000].astype(float), labels[:2000])
    np.testing.assert_array_equal(found["predictions"], peer.predict(CODES[2000:]))
    assert metrics.lda(CODES, labels)["accuracy"] > 0.7

    rows, columns = np.mgrid[:12, :16] - 6.0
    envelope = np.exp(-(rows**2 + columns**2) / 12)
    fit = metrics.gabor([np.cos(2 * np.pi * 0.2 * rows) * envelope])["fits"][0]
    assert (fit["frequency"], fit["orientation"]) == pytest.approx((0.2, np.pi / 2), abs=1e-3)
    disc = metrics.geometry([envelope])["fields"][0]
    assert (disc["x"], disc["y"]) == pytest.approx((6, 6), abs=0.01)


def test_bad_codes_are_refused_or_warned_of():
    for codes, words in [
        ([[1, np.nan], [1, 2]], "row 0, column 1"),
        ([], "shape"),
        ([[1j]], "real"),
        ([["a"]], "real"),
    ]:
        with pytest.raises(ValueError, match=words):
            metrics.sparseness(codes)
    with pytest.warns(UserWarning, match="5"):
        metrics.mi(np.c_[CODES[:, 0] + RNG.normal(size=3000), CODES[:, 1:], np.zeros(3000)])


def test_a_data_set_equals_the_commands(antihebb, tmp_path):
    antihebb(*"data export letters --count 50 --seed 3 --out x.npy --labels y.npy".split(), cwd=tmp_path)
    letters = ah.datasets.load("letters", 50, random_state=3)
    np.testing.assert_equal(
        [letters.data, letters.target], [np.load(tmp_path / f"{name}.npy") for name in "xy"]
    )
    assert letters.shape == (15, 8)
    np.testing.assert_array_equal(ah.datasets.on_off([[1, -2]]), [[1, 0, 0, 2]])


class Identity:
    """No estimator, and no fields of its own."""

    def fit(self, x):
        assert threading.current_thread() is threading.main_thread()

    def transform(self, x):
        return x.tolist()


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_suites_take_any_object(antihebb, browser, tmp_path):
    printed = json.loads(
        antihebb("suite", "bars", "foldiak", "--alone", "--json", "--out", tmp_path / "own").stdout
    )
    assert {"model": "foldiak"} | ah.suites.bars(ah.Foldiak()).measures == printed["models"][0]

    # Its random start sometimes costs it a line.
    assert ah.suites.bars(NMF(16, init="nndsvda", max_iter=1000, random_state=0)).measures["found"] >= 14
    assert ah.suites.bars(make_pipeline(ah.Foldiak(n_samples=5000, random_state=1))).measures["found"] == 16
    assert ah.suites.occlusion(Identity(), scale="smoke").measures["lead_over_raw"] == 0
    outcome = ah.suites.scenes(PCA(8), scale="smoke", out=tmp_path, test_patches=5000)
    assert outcome.fields.shape == (8, 12, 12) and outcome.measures["correlation"] < 0.1
    assert drawn_figures(browser, tmp_path / "report.html") == ["fields"]
    assert ah.suites.bars(Identity(), compare=True).shipped["foldiak"].measures["found"] == 16


@pytest.mark.parametrize(
    "transform, error",
    [(lambda x: 1 / 0, ZeroDivisionError), (lambda x: x[1:], ValueError), (lambda x: x * np.nan, ValueError)],
)
def test_a_suite_passes_on_what_went_wrong_in_a_model(transform, error):
    model = Identity()
    model.transform = transform
    with pytest.raises(error):
        ah.suites.bars(model)


def test_the_example_draws_gabor_like_fields(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = runpy.run_path(Path(__file__).parents[2] / "crates/python/examples/scenes.py")
    assert np.median([fit["explained"] for fit in names["fits"]]) > 0.7
    assert np.asarray(Image.open("fields.png").convert("L")).std() > 20
