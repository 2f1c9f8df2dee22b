"""Model files, pictures and suites, as other programs see them."""

import json

import numpy as np
import pytest
from pages import drawn_figures
from PIL import Image
from safetensors import safe_open
from safetensors.numpy import load_file, save_file


def test_numpy_computes_the_codes_from_a_model_file_and_may_edit_it(antihebb, tmp_path):
    x = np.random.default_rng(0).normal(3, [5, 3, 2, 1, 1], (2000, 5))
    np.save(tmp_path / "x.npy", x)
    antihebb("train", "gha", "--input", "x.npy", "--units", 2, "--out", "m.safetensors", cwd=tmp_path)
    antihebb("encode", "m.safetensors", "x.npy", "--out", "y.npy", cwd=tmp_path)
    arrays = load_file(tmp_path / "m.safetensors")
    expected = (x - arrays["mean"].ravel()) @ arrays["forward"].T
    np.testing.assert_allclose(np.load(tmp_path / "y.npy"), expected, atol=1e-4)
    assert np.abs(np.diag(arrays["forward"])).min() > 0.98

    with safe_open(tmp_path / "m.safetensors", "np") as file:
        header = json.loads(file.metadata()["antihebb"])
    assert (header["format"], header["samples_seen"], header["params"]["units"]) == (1, 500_000, 2)
    del header["crc32"]
    arrays["forward"] = -arrays["forward"]
    save_file(arrays, tmp_path / "edited.safetensors", {"antihebb": json.dumps(header)})
    antihebb("encode", "edited.safetensors", "x.npy", "--out", "z.npy", cwd=tmp_path)
    np.testing.assert_allclose(np.load(tmp_path / "z.npy"), -expected, atol=1e-4)


def test_an_animation_shows_the_fields_change(antihebb, tmp_path):
    antihebb(*"train foldiak --dataset bars --samples 3000 --out m --animation m.gif".split(), cwd=tmp_path)
    with Image.open(tmp_path / "m.gif") as film:
        first = np.asarray(film.convert("L"), float)
        film.seek(film.n_frames - 1)
        assert film.n_frames == 41 and np.abs(np.asarray(film.convert("L")) - first).mean() > 20


@pytest.mark.parametrize("suite", ["bars", "occlusion", "scenes", "classify"])
def test_a_suite_draws_every_model(antihebb, browser, tmp_path, suite):
    short = ["--set", "suite.samples=600", *["--set", "suite.levels=[20,40]"] * (suite == "occlusion")]
    found = antihebb("suite", suite, "gha", "--scale", "smoke", *short, "--out", tmp_path, "--json").stdout
    assert len(json.loads(found)["models"]) >= 4
    for width in [1100, 375]:
        assert "fields" in drawn_figures(browser, tmp_path / "report.html", width)


def test_the_whole_of_mnist_gives_the_accuracy_of_an_independent_pipeline(antihebb, tmp_path):
    def measures(model, *changes):
        args = ["suite", "occlusion", model, "--alone", "--json", "--out", tmp_path / model, *changes]
        found = json.loads(antihebb(*args, "--set", "suite.levels=[20,40,60]").stdout)
        assert found["warnings"] == []
        return found["models"][0]

    # A linear map of full rank changes nothing for LDA, so these are the accuracies of the input itself.
    linear = measures("fastica", "--set", "iterations=1")
    # From a NumPy implementation of the same protocol, with other random occlusions.
    for level, expected, margin in [(0, 90.9, 1), (20, 89.3, 1), (40, 84.4, 2), (60, 70.8, 2)]:
        assert 100 * linear[f"accuracy_{level}"] == pytest.approx(expected, abs=margin)
    assert measures("hnn")["lead_over_raw"] > 0
