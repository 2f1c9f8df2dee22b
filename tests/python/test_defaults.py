"""With no setting at all, every model and rule learns a code that works, from every ordinary kind of input.

Each model meets one kind here. With ANTIHEBB_TEST_EVERY_INPUT=1 each meets all five.
"""

import functools
import json
import os

import numpy as np
import pytest
from scipy.signal import lfilter
from sklearn.datasets import load_digits
from sklearn.linear_model import RidgeClassifier
from sklearn.preprocessing import scale

import antihebb as ah
from antihebb._base import _MODELS

LIBRARY = "hebb oja-equations oja-subspace gha-equations rubner-tavan foldiak-equations bcm bcm-law-cooper"
BRITO = [f"brito-{name}" for name in ["quadratic", "linear", "l0", "cauchy", "sigmoid"]]
LATER = "trace bio-sfa lpl eghr ei-net kohonen reward-hebb"
#: These take only pictures.
STACKS = ["softhebb-deep", "coates"]
MODELS = [*_MODELS, *LIBRARY.split(), *BRITO, *LATER.split()]


def levels_to_16():
    pictures, labels = load_digits(return_X_y=True)
    return pictures.astype(np.uint8), labels


def levels_to_255():
    digits = ah.datasets.load("mnist", 2000, raw=True, offline=True)
    small = digits.data.reshape(-1, 28, 28)[:, 4:24, 4:24].reshape(-1, 10, 2, 10, 2).mean((2, 4))
    return np.rint(255 * small).astype(np.uint8).reshape(-1, 100), digits.target


def standardised():
    pictures, labels = load_digits(return_X_y=True)
    return scale(pictures), labels


def fluorescence():
    """dF/F of 36 cells, of which each of six stimuli drives its own."""
    rng = np.random.default_rng(0)
    labels = np.repeat(np.tile(np.arange(6), 15), 20)
    events = rng.poisson(np.where(np.arange(36) % 6 == labels[:, None], 0.5, 0.01))
    return lfilter([0.15], [1, -0.7], events, axis=0) + rng.normal(0, 0.03, events.shape), labels


def spike_counts():
    """36 neurons that are tuned to eight directions."""
    rng = np.random.default_rng(0)
    labels = rng.integers(0, 8, 1800)
    tuning = np.cos(labels[:, None] * np.pi / 4 - rng.uniform(0, 2 * np.pi, 36))
    return rng.poisson(1 + 2 * np.exp(1.5 * tuning)), labels


PICTURES = [levels_to_16, levels_to_255, standardised]
KINDS = [*PICTURES, fluorescence, spike_counts]
if os.environ.get("ANTIHEBB_TEST_EVERY_INPUT"):
    CASES = [(model, kind) for model in MODELS for kind in KINDS]
    CASES += [(model, kind) for model in STACKS for kind in PICTURES]
else:
    CASES = [(model, KINDS[number % len(KINDS)]) for number, model in enumerate(MODELS)]


@functools.cache
def samples_of(kind):
    return kind()


def test_no_model_is_left_out(antihebb):
    assert {*MODELS, *STACKS} == set(json.loads(antihebb("models", "--json").stdout)["models"])


@pytest.mark.parametrize(("model", "kind"), CASES)
def test_the_first_try_gives_a_code_that_works(antihebb, tmp_path, model, kind):
    x, labels = samples_of(kind)
    side = round(x.shape[1] ** 0.5)
    np.save(tmp_path / "x.npy", x.reshape(-1, side, side) if model in STACKS else x)
    np.save(tmp_path / "y.npy", labels)
    teaching = ["--labels", "y.npy"] if model == "reward-hebb" else []
    antihebb("train", model, "--input", "x.npy", *teaching, "--out", "m", cwd=tmp_path)
    antihebb("encode", "m", "x.npy", "--out", "codes.npy", cwd=tmp_path)
    codes = np.load(tmp_path / "codes.npy").astype(float)

    if codes.shape[1] == 1:
        # The fixed point is the direction of most variance.
        field = ah.load(tmp_path / "m").components_[0]
        covariance = np.cov(x.T)
        assert np.linalg.norm(field) == pytest.approx(1, abs=0.15)
        assert field @ covariance @ field / (field @ field) > 0.9 * np.linalg.eigvalsh(covariance)[-1]
        return
    assert (codes.std(0) > 0).mean() >= 0.25
    codes, split = codes / codes.std(), 2 * len(codes) // 3
    accuracy = RidgeClassifier().fit(codes[:split], labels[:split]).score(codes[split:], labels[split:])
    chance = np.bincount(labels[split:]).max() / len(labels[split:])
    assert accuracy > chance + 0.1
