"""How a model prepares its input, when training fails, and that Python does what it is told."""

import json
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import torch
from scipy.optimize import nnls
from sklearn import cluster, decomposition
from sklearn.datasets import load_digits

import antihebb as ah

RNG = np.random.default_rng(0)
DIGITS = load_digits().data
BARS = ah.datasets.load("bars", 400).data

pytestmark = pytest.mark.filterwarnings("ignore:the input is prepared")


def passing_on(needs, units):
    """Equations whose code is their prepared input."""
    text = f"""
    needs = {json.dumps(needs)}
    layer = {{ units = {units}, output = "sum(w)" }}
    weights.w = {{ from = "input", start = 0 }}
    """
    return ah.Equations(text, n_samples=0)


def prepared(needs, x, units):
    return passing_on(needs, units).fit(x).set_weights(w=np.eye(units)).transform(x)


def test_each_need_of_a_file_of_equations_is_met():
    x = RNG.normal(50, [9, 5, 4, 3], (4000, 4)) @ np.linalg.qr(RNG.normal(size=(4, 4)))[0]
    centred = x - x.mean(0)
    np.testing.assert_allclose(prepared([], x, 4), x, rtol=1e-6)
    np.testing.assert_allclose(prepared(["centred"], x, 4), centred, atol=1e-5)
    np.testing.assert_allclose(np.cov(prepared(["white"], x, 4).T), np.eye(4), atol=0.08)
    np.testing.assert_allclose(prepared(["non-negative"], centred, 8), np.c_[centred, -centred].clip(0), 1e-6)
    assert prepared(["centred", "unit-variance"], x, 4).var() == pytest.approx(1, abs=0.4)
    white = RNG.normal(size=(4000, 4)).astype(np.float32)
    np.testing.assert_array_equal(prepared(["white"], white, 4), white)
    with pytest.raises(ValueError, match="Did you mean `centred`"):
        passing_on(["centerd"], 4).fit(x)


def test_the_preparation_is_said_once_and_can_be_turned_off():
    with pytest.warns(UserWarning, match="prepared for hnn: multiplied by .*prepare=False") as caught:
        model = ah.HNN(8, n_samples=500, random_state=1).fit(255 * BARS)
    gain = model.preprocessing_["preparation"]["gain"]
    assert len(caught) == 1 and caught[0].filename == __file__
    scaled = 255 * BARS.astype(float) * gain
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        by_hand = ah.HNN(8, n_samples=500, random_state=1).fit(scaled)
    np.testing.assert_array_equal(model.transform(255 * BARS), by_hand.transform(scaled))
    assert "preparation" not in ah.Competitive(prepare=False).fit(255 * BARS).preprocessing_


@pytest.mark.parametrize(
    "model", [ah.PCBC(6), ah.SoftHebb(6), ah.Equations("brito-l0", 6), ah.Stack(n_components=6)], ids=repr
)
def test_files_pickles_the_command_and_pytorch_repeat_the_preparation(antihebb, tmp_path, model):
    x = 1e6 + 40 * RNG.laplace(size=(300, 9)) @ RNG.normal(size=(9, 9))
    codes = model.set_params(n_samples=900, random_state=1).fit_transform(x)
    assert model.components_.shape == (6, 9) and codes.std() > 0
    model.save(tmp_path / "m")
    np.save(tmp_path / "x.npy", x)
    antihebb("encode", "m", "x.npy", "--out", "y.npy", cwd=tmp_path)
    np.testing.assert_array_equal(np.load(tmp_path / "y.npy"), codes)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(model)).transform(x), codes)
    np.testing.assert_array_equal(model.transform(x[7:8]), codes[7:8])
    with warnings.catch_warnings(action="ignore"):
        np.testing.assert_allclose(model.to_torch()(torch.tensor(x)).detach(), codes, atol=2e-3)


@pytest.mark.parametrize("offset", [0, 1e8, 1e12])
@pytest.mark.parametrize("model", [ah.GHA, ah.PCA])
def test_components_keep_the_units_of_the_input_at_any_offset(model, offset):
    x = RNG.normal(0, [40, 20, 10, 1, 1], (2000, 5))
    expected = decomposition.PCA(3).fit_transform(x)
    codes = model(3, random_state=1).fit_transform(x + offset)
    codes *= np.sign((codes * expected).sum(0))
    assert (np.linalg.norm(codes - expected, axis=0) < 0.08 * np.linalg.norm(expected, axis=0)).all()


def test_many_components_are_right_or_counted():
    exact = decomposition.PCA(32).fit(DIGITS)
    found = ah.Oja(32, random_state=1).fit(DIGITS).transform(DIGITS)
    np.testing.assert_allclose(found.var(0), exact.explained_variance_, rtol=0.1)
    with pytest.raises(ValueError, match=r"only the first \d+ of its 32 fields"):
        ah.Oja(32, schedule={"halving": 100}, random_state=1).fit(DIGITS)


def test_input_of_low_rank_gets_as_many_units_and_no_alarm():
    x = RNG.normal(size=(1000, 3)) @ RNG.normal(size=(3, 20)) + 1e-3 * RNG.normal(size=(1000, 20))
    with warnings.catch_warnings(action="error"):
        assert ah.GHA(random_state=1).fit(x).n_components_ == 3
        assert ah.GHA(8, random_state=1).fit(x).n_components_ == 8


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (ah.FominTraditional(prepare=False), "dead|collapsed"),
        (ah.Equations("hebb", 8), "collapsed"),
        (ah.Equations("oja-subspace", rate=0), "have not moved"),
        (ah.KrotovHopfield(2000, n_samples=5000, prepare=False), "have not moved"),
    ],
)
def test_a_useless_layer_is_an_error_that_keeps_its_checkpoint(tmp_path, model, words):
    x = np.c_[DIGITS, 3 * DIGITS[:, 20]]
    with pytest.raises(ValueError, match=f"({words}).*holds the checkpoint"):
        model.set_params(random_state=1).fit(x, checkpoint=tmp_path / "m")
    assert ah.load(tmp_path / "m").n_samples_seen_ >= 5000


@pytest.mark.parametrize("deviation", [None, 0.1])
def test_kmeans_leaves_no_cluster_empty(deviation):
    x = RNG.exponential(0.1, (1500, 12)) ** 2
    model = ah.KMeans(100, initial_deviation=deviation, random_state=1).fit(x)
    squares = ((x[:, None] - model.components_ - model.weights_["mean"]) ** 2).sum(2)
    assert len(set(squares.argmin(1))) == 100
    if deviation is None:
        assert squares.min(1).sum() < 1.03 * cluster.KMeans(100, random_state=1).fit(x).inertia_
    with pytest.warns(UserWarning, match="7 units and not 20"):
        assert ah.KMeans(20, initial_deviation=deviation).fit(np.tile(x[:7], (9, 1))).n_components_ == 7


def test_nmfsc_gives_each_row_its_own_least_squares_code():
    model = ah.NMFSC(16, random_state=1).fit(DIGITS)
    codes, basis = model.transform(DIGITS), model.components_.astype(float)
    np.testing.assert_array_equal(model.transform(DIGITS[5:45]), codes[5:45])
    expected = [nnls(basis.T, sample)[0] for sample in DIGITS[:50]]
    np.testing.assert_allclose(codes[:50], expected, atol=0.02)
    assert ah.metrics.sparseness(codes)["lifetime"]["mean"] > 0.6


@pytest.mark.parametrize("kernels", ["tuned", "plain"])
def test_pcbc_learns_both_sets_of_weights_as_spratling_does(kernels):
    x = np.minimum(BARS[:40], 1).astype(float)
    model = ah.PCBC(12, n_samples=0, kernels=kernels, random_state=1).fit(x)
    assert not np.array_equal(model.weights_["forward"], model.weights_["feedback"])
    # Weak feedback lets some rates pass 1.
    model.set_weights(feedback=model.weights_["feedback"] / 20, forward=model.weights_["forward"] / 8)
    forward, feedback = (model.weights_[name].astype(float) for name in ["forward", "feedback"])
    passed_one = 0
    for sample in x:
        y = np.zeros(12)
        for _ in range(200):
            e = sample / (0.01 + y @ feedback)
            y = (1e-4 + y) * (forward @ e)
        change = 0.005 * np.outer(y, e - 1)
        forward = (forward * (1 + change)).clip(0)
        feedback = (feedback * (1 + change + 0.005 * (y > 1)[:, None])).clip(0)
        passed_one += (y > 1).sum()
    model.partial_fit(x)
    assert passed_one > 10
    np.testing.assert_allclose(model.weights_["forward"], forward, rtol=5e-3)
    np.testing.assert_allclose(model.weights_["feedback"], feedback, rtol=5e-3)


def test_a_frame_is_read_as_the_command_reads_its_table(antihebb, tmp_path):
    frame = pd.DataFrame(RNG.normal(0, [3, 2, 1], (300, 3)).round(3), columns=["a", "b", "c"])
    frame.insert(0, "time", np.arange(300) / 10)
    frame.to_csv(tmp_path / "x.csv", index=False)
    antihebb("train", "pca", "--input", "x.csv", "--units", 1, "--out", "m", cwd=tmp_path)
    with pytest.warns(UserWarning, match="time"):
        model = ah.PCA(1).fit(frame)
        codes = model.transform(frame)
    np.testing.assert_array_equal(model.components_, ah.load(tmp_path / "m").components_)
    np.testing.assert_array_equal(model.transform(frame[["a", "b", "c"]]), codes)
    assert list(model.feature_names_in_) == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (ah.Competitive(4), {"rate": 0}),
        (ah.Equations("oja-subspace", 4), {"rate": 0}),
        (ah.GHA(), {"schedule": {"rate": 0}}),
        (ah.Stack(n_components=4), {"changes": {"layer.1.set.rate": 0}}),
    ],
)
def test_partial_fit_takes_the_parameters_as_they_are_now(tmp_path, model, change):
    first = model.partial_fit(BARS).components_
    second = model.partial_fit(BARS).components_
    third = model.set_params(**change).partial_fit(BARS).components_
    assert np.abs(second - first).max() > 1e-3 > np.abs(third - second).max()
    model.save(tmp_path / "m")
    np.testing.assert_allclose(ah.load(tmp_path / "m").partial_fit(BARS).components_, third, atol=1e-4)
    with pytest.raises(ValueError, match="fit it anew"):
        model.set_params(n_components=5).partial_fit(BARS)


def test_weights_are_changed_only_by_their_setter():
    model = ah.Foldiak(n_samples=500, random_state=1).fit(BARS)
    with pytest.raises(ValueError, match="read-only"):
        model.components_[:] = 0
    with pytest.raises(ValueError, match="read-only"):
        model.weights_["forward"][0] = 0
    with pytest.raises(TypeError, match="set_weights"):
        model.weights_["forward"] = 0
    for arrays, words in [
        ({"foward": 0}, '"forward"'),
        ({"forward": np.zeros((2, 2))}, r"\[16, 64\]"),
        ({"forward": np.zeros((16, 64)), "thresholds": np.full(16, np.nan)}, "NaN"),
    ]:
        with pytest.raises(ValueError, match=words):
            model.set_weights(**arrays)
    assert model.transform(BARS).any()
    assert not model.set_weights(forward=np.zeros((16, 64)), thresholds=np.ones(16)).transform(BARS).any()


def test_each_layer_of_a_stack_has_its_own_columns_in_pandas():
    layers = [{"model": "gha", "units": 6}, {"model": "gha", "units": 2}]
    model = ah.Stack(layers, n_samples=400, random_state=1).fit(BARS)
    plain = model.transform(BARS, layer=1)
    model.set_output(transform="pandas")
    np.testing.assert_array_equal(model.transform(BARS, layer=1), plain)
    assert [list(model.transform(BARS, layer=layer))[-1] for layer in (1, None)] == ["stack5", "stack1"]


class Subspace(ah.Rule):
    def respond(self, X):
        return X @ self.components_.T

    def update(self, X, Y):
        self.components_ += 1e-3 * Y.T @ (X - Y @ self.components_)


@pytest.mark.parametrize("kind", [ah.GHA, ah.PCA, ah.Stack, Subspace])
def test_generators_and_any_tensor_give_the_codes_of_the_array(kind):
    model = kind(n_components=3, n_samples=400, random_state=1)
    expected = model.fit_transform(BARS)
    tensor = torch.tensor(BARS)
    for x in [(batch for batch in np.array_split(BARS, 7)), tensor.bfloat16(), tensor.requires_grad_()]:
        np.testing.assert_array_equal(model.fit_transform(x), expected)


def test_a_suite_sets_a_model_beside_peers_of_its_size():
    found = ah.suites.bars(ah.Competitive(24), samples=300, compare=True)
    assert len(found.shipped) >= 3 and {len(peer.fields) for peer in found.shipped.values()} == {24}
