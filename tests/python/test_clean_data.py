"""Ordinary data passes every measure, with no refusal and no false warning."""

import warnings

import numpy as np
import pytest
import torch
from scipy.signal import lfilter
from scipy.special import softmax
from sklearn import datasets

import antihebb as ah
from antihebb import metrics


def tuned_counts(rng, samples, units, rate):
    labels = rng.integers(0, 4, samples)
    rates = rate * rng.lognormal(0, 0.5, (4, units))[labels] * rng.lognormal(0, 0.3, (samples, 1))
    return rng.poisson(rates), labels


def calcium(rng, frames, cells, decay):
    labels = np.repeat(rng.permutation(frames // 50) % 3, 50)
    events = rng.poisson(0.02 * rng.lognormal(0, 0.7, (3, cells))[labels])
    return lfilter([1], [1, -decay], events, axis=0) + 0.1 * rng.normal(size=(frames, cells)), labels


def layer(samples, *modules):
    """The output of an untrained network for the first digits."""
    pictures, labels = datasets.load_digits(return_X_y=True)
    with torch.no_grad():
        output = torch.nn.Sequential(*modules)(torch.tensor(pictures[:samples] / 16, dtype=torch.float32))
    return output.numpy(), labels[:samples]


def mnist(count, columns=slice(None), has_bias=False):
    digits = ah.datasets.load("mnist", count, raw=True, offline=True)
    return np.c_[digits.data[:, columns], np.ones((count, int(has_bias)))], digits.target


def sure_softmax(rng):
    """The output of a trained classifier, whose values span many orders of magnitude."""
    labels = rng.integers(0, 8, 300)
    return softmax(4 * rng.normal(size=(300, 8)) + 8 * np.eye(8)[labels], axis=1), labels


def by_class(codes, labels):
    order = np.argsort(labels, kind="stable")
    return codes[order], labels[order]


def diabetes():
    codes, progress = datasets.load_diabetes(return_X_y=True)
    return codes, progress > 140


NN = torch.nn
SETS = {
    "iris": lambda rng: datasets.load_iris(return_X_y=True),
    "wine": lambda rng: datasets.load_wine(return_X_y=True),
    "breast cancer": lambda rng: datasets.load_breast_cancer(return_X_y=True),
    "diabetes": lambda rng: diabetes(),
    "digits": lambda rng: datasets.load_digits(return_X_y=True),
    "sorted digits": lambda rng: by_class(*datasets.load_digits(return_X_y=True)),
    "sorted blobs": lambda rng: datasets.make_blobs(600, 8, centers=10, shuffle=False, random_state=0),
    "classification": lambda rng: datasets.make_classification(500, random_state=0),
    "moons": lambda rng: datasets.make_moons(400, noise=0.1, random_state=0),
    "few sparse counts": lambda rng: tuned_counts(rng, 2000, 5, 0.5),
    "many sparse counts": lambda rng: tuned_counts(rng, 3000, 60, 0.03),
    "high counts": lambda rng: tuned_counts(rng, 800, 30, 20),
    "wide counts": lambda rng: tuned_counts(rng, 100, 600, 3),
    "dF/F": lambda rng: calcium(rng, 3000, 30, 0.9),
    "slow dF/F": lambda rng: calcium(rng, 2000, 12, 0.97),
    "rounded": lambda rng: (rng.normal(size=(3000, 2)).round(1), rng.integers(0, 2, 3000)),
    "ReLU layer": lambda rng: layer(1000, NN.Linear(64, 48), NN.ReLU()),
    "wide layer": lambda rng: layer(200, NN.Linear(64, 2048), NN.ReLU()),
    "GELU layer": lambda rng: layer(600, NN.Linear(64, 32), NN.GELU(), NN.LayerNorm(32)),
    "softmax": lambda rng: layer(600, NN.Linear(64, 10), NN.Softmax(1)),
    "sure softmax": sure_softmax,
    "flat maps": lambda rng: layer(150, NN.Unflatten(1, (1, 8, 8)), NN.Conv2d(1, 16, 2), NN.Flatten()),
    "few pictures": lambda rng: mnist(100),
    "pictures and a bias": lambda rng: mnist(900, has_bias=True),
}


def true_warnings(codes):
    """The openings of the warnings that NumPy bears out."""
    varying = codes[:, np.ptp(codes, axis=0) > 0]
    correlations = np.abs(np.triu(np.corrcoef(varying.T), 1))
    _, occurrences = np.unique(codes != 0, axis=0, return_counts=True)
    facts = {
        "silent units": (codes == 0).all(axis=0).any(),
        "constant units": ((np.ptp(codes, axis=0) == 0) & (codes[0] != 0)).any(),
        "duplicated units": correlations.max() > 1 - 1e-9,
        "the entropy cannot be estimated": (occurrences == 1).sum() > 0.02 * len(codes)
        or np.mean(codes == 0) < 0.01,
    }
    return tuple(opening for opening, holds in facts.items() if holds)


@pytest.mark.parametrize("name", SETS)
def test_every_measure_passes(name):
    torch.manual_seed(0)
    codes, labels = SETS[name](np.random.default_rng(0))
    few = codes[:, :: max(1, codes.shape[1] // 40)]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = [
            getattr(metrics, measure)(codes)
            for measure in "summary sparseness kurtosis dead correlation dispersal template_match".split()
        ]
        found += [metrics.redundancy(codes), metrics.conditional(few), metrics.mi(few)]
        found += [metrics.mi(codes, labels=labels), metrics.lda(codes, labels), metrics.probe(codes, labels)]
        # Frames that are near in time belong in one set.
        is_tested = np.arange(len(codes)) // (500 if "dF/F" in name else 1) % 3 == 0
        found += [metrics.lda(codes[~is_tested], labels[~is_tested], codes[is_tested], labels[is_tested])]
    allowed = true_warnings(codes)
    assert [str(own.message) for own in caught if not str(own.message).startswith(allowed)] == []
    assert all(own["mean"] is not None for own in found if "theiler" in own)
    notes = " ".join(note for own in found for note in own["notes"])
    assert ("autocorrelated" in notes) == ("dF/F" in name) and "copies" not in notes, notes
