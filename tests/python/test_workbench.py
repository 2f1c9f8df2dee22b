"""Rules in time and with labels, monitors and interventions, against loops in NumPy and the command."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest

from antihebb import DivergenceError, Equations, Foldiak, KMeans, Rule, datasets, load

LEAKY = """
order = "sequence"
layer = { units = 2, start.old = 0, output = "0.5 * old + sum(w)", learn = "old = post" }
weights.w = { from = "input", start = "normal(0, 1)", learn = "w += 0.01 * label * (pre - w)" }
"""


@pytest.fixture(scope="module")
def bars():
    return datasets.load("bars", 400).data


@pytest.fixture
def frames():
    return np.random.default_rng(0).normal(size=(60, 3)).astype(np.float32)


def leaky_codes(w, X, starts):
    codes = X @ w.T
    for row in range(1, len(X)):
        if row not in starts:
            codes[row] += 0.5 * codes[row - 1]
    return codes


def test_the_trace_rule_is_its_loop_in_numpy_and_gives_a_unit_for_each_orientation():
    purities = []
    for seed in range(1, 11):
        moving = datasets.load("moving-bars", 4000, random_state=seed)
        winners = Equations("trace", n_samples=8000, random_state=seed).fit_transform(moving.data)
        purities.append(pd.crosstab(winners.argmax(1), moving.target).max(axis=1).sum() / 4000)
    assert sum(purity >= 0.9 for purity in purities) >= 9

    q = (
        Equations("trace", n_samples=0, prepare=False, random_state=1)
        .fit(moving.data)
        .weights_["q"]
        .astype(float)
    )
    trace = np.zeros(4)
    for x in moving.data[:300]:
        trace += 0.2 * (np.eye(4)[np.argmax(q @ x)] - trace)
        q += 0.02 * trace[:, None] * (x - q)
    learned = Equations("trace", n_samples=300, prepare=False, random_state=1).fit(moving.data)
    np.testing.assert_allclose(learned.components_, q, atol=1e-5)


def test_sequences_come_from_groups_axes_and_frames_and_carry_across_batches(frames):
    y = np.linspace(-1, 1, 60)
    trials = np.repeat([4, 2, 9], 20)
    model = Equations(LEAKY, n_samples=90, random_state=1).fit(frames, y, groups=trials)
    grouped = leaky_codes(model.components_, frames, {20, 40})
    np.testing.assert_allclose(model.transform(frames, groups=trials), grouped, atol=1e-5)
    np.testing.assert_allclose(model.transform(frames.reshape(3, 20, 3), units_axis=-1), grouped, atol=1e-5)
    whole = leaky_codes(model.components_, frames, set())
    np.testing.assert_allclose(model.transform(iter(np.split(frames, 4))), whole, atol=1e-5)

    twin = Equations(LEAKY, n_samples=90, random_state=1)
    by_axes = twin.fit_transform(frames.reshape(3, 20, 3), y.reshape(3, 20), units_axis=-1)
    np.testing.assert_allclose(by_axes, grouped, atol=1e-5)
    table = pd.DataFrame(frames, columns=list("abc")).assign(trial=trials)
    np.testing.assert_allclose(twin.fit(table, y).transform(table), grouped, atol=1e-5)
    with pytest.raises(ValueError, match="do not follow each other"):
        twin.fit(frames, y, groups=np.arange(60) % 3)
    with pytest.raises(ValueError, match="sort them by time"):
        twin.fit(table.assign(time=np.arange(60)[::-1] / 10), y)


def test_partial_fit_in_any_pieces_is_one_pass(frames):
    y = np.linspace(-1, 1, 60)
    trials = np.repeat([4, 2, 9], 20)
    whole = Equations(LEAKY, n_samples=60, random_state=1).fit(frames, y, groups=trials)
    pieces = Equations(LEAKY, random_state=1)
    for rows in np.split(np.arange(60), [7, 20, 45]):
        pieces = pickle.loads(pickle.dumps(pieces)).partial_fit(frames[rows], y[rows], groups=trials[rows])
    for name, array in whole.weights_.items():
        np.testing.assert_array_equal(pieces.weights_[name], array)


def test_names_of_classes_are_numbered_in_order_and_keep_their_numbers(frames):
    classes = np.arange(60) % 3
    names = np.array(["ant", "bee", "cat"])[classes]
    by_number, by_name = (Equations(LEAKY, n_samples=60, random_state=1) for _ in range(2))
    by_number.fit(frames, classes).continue_fit(frames[:5], [2] * 5)
    by_name.fit(frames, names).continue_fit(frames[:5], ["cat"] * 5)
    np.testing.assert_array_equal(by_name.components_, by_number.components_)
    for y, words in [(None, "as y"), (classes[:9], "9 values"), (np.full(60, np.nan), "row 0")]:
        with pytest.raises(ValueError, match=words):
            by_name.fit(frames, y)


def test_a_batch_of_eghr_is_the_authors_update_without_their_running_mean():
    text = """
        batch = 50
        layer = { units = 2, define = "g = sqrt(2) * tanh(100 * post)", output = "sum(w)" }
        [weights.w]
        from = "input"
        start = "1.5 * (index == pre.index)"
        learn = "w += 0.01 * (3 - total(post * g)) * g * pre"
    """
    X = np.random.default_rng(0).laplace(size=(500, 2)) @ [[1, 0.5], [0.2, 1]]
    w = 1.5 * np.eye(2)
    for x in np.split(X, 10):
        u = x @ w.T
        g = np.sqrt(2) * np.tanh(100 * u)
        w += 0.01 * ((3 - (u * g).sum(1, keepdims=True)) * g).T @ x / 50
    np.testing.assert_allclose(Equations(text).partial_fit(X).components_, w, atol=1e-5)


def test_a_record_and_a_trace_are_those_of_the_command(antihebb, bars, tmp_path):
    np.save(tmp_path / "x.npy", bars)
    record = "--record lateral,output --record-every 100 --record-to r.npz"
    antihebb(*f"train foldiak --input x.npy --samples 500 {record} --out m".split(), cwd=tmp_path)
    antihebb(*"encode m x.npy --trace v --trace-to t.npz".split(), cwd=tmp_path)
    model = Foldiak(n_samples=500, random_state=1)
    model.fit(bars, record=["lateral", "output"], record_every=100, report=tmp_path / "r.html")
    for own, file in [(model.record_, "r.npz"), (model.trace(bars, "v"), "t.npz")]:
        written = np.load(tmp_path / file)
        assert list(written) == list(own) and all(np.array_equal(written[name], own[name]) for name in own)
    assert model.record_["lateral"].shape == (6, 16, 16) and model.variables_ == ["v", "output"]
    assert "Inside foldiak" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_trace_is_eulers_steps(bars):
    model = Foldiak(n_samples=500, random_state=1).fit(bars)
    q, w, t = (model.weights_[name] for name in ["forward", "lateral", "thresholds"])
    traced = model.trace(bars[:5], ["v"])
    for x, steps, taken in zip(bars, traced["v"], traced["steps_taken"], strict=False):
        v = np.zeros(16)
        for step in range(taken):
            v += 0.1 * (1 / (1 + np.exp(-10 * (q @ x + w @ v - t))) - v)
            np.testing.assert_allclose(steps[step], v, atol=1e-4)
        assert (steps[taken - 1 :] == steps[-1]).all()


def test_a_run_that_diverges_keeps_its_record_and_its_last_good_model(bars):
    model = Equations("oja-subspace", rate=0.3, prepare=False, random_state=1)
    with pytest.raises(DivergenceError, match="diverged at sample") as failure:
        model.fit(bars, record=True)
    last_good = failure.value.model
    assert last_good.n_samples_seen_ > 0 and np.isfinite(last_good.transform(bars)).all()
    assert len(model.record_["samples_seen"]) > 2 and not hasattr(model, "components_")


def test_interventions_last_through_files_and_pickles_and_are_told(bars, tmp_path):
    model = Foldiak(n_samples=1000, random_state=1).fit(bars)
    forward = model.weights_["forward"]
    model.set_weights(lateral=0).lesion([3, np.int64(5)]).freeze("forward")
    model.save(tmp_path / "m")
    for own in [load(tmp_path / "m"), pickle.loads(pickle.dumps(model)), copy.deepcopy(model)]:
        own.set_params(lateral_rate=0.05).continue_fit(bars[::-1], n_samples=300).partial_fit(bars[:10])
        np.testing.assert_array_equal(own.weights_["forward"], forward)
        assert own.n_samples_seen_ == 1310 and own.weights_["lateral"].min() < 0
        assert not own.transform(bars)[:, [3, 5]].any()
        actions = ["set_weights", "lesioned", "froze", "set_parameters", "continued", "learned_more"]
        assert [step["action"] for step in own.history_] == actions
    assert not np.array_equal(model.freeze().partial_fit(bars).weights_["forward"], forward)
    with pytest.raises(TypeError, match="not a mask"):
        model.lesion(np.arange(16) < 3)


@pytest.mark.filterwarnings("ignore:layer 1")
def test_a_lesion_of_k_means_is_the_code_of_the_other_centres_also_in_pytorch(bars):
    import torch

    model = KMeans(6, random_state=1).fit(bars).lesion(2)
    centres = np.delete(model.weights_["forward"], 2, axis=0) + model.weights_["mean"]
    distances = np.linalg.norm(bars[:, None] - centres, axis=2)
    expected = np.insert(np.maximum(distances.mean(1, keepdims=True) - distances, 0), 2, 0, axis=1)
    np.testing.assert_allclose(model.transform(bars), expected, atol=1e-4)
    np.testing.assert_allclose(model.to_torch()(torch.from_numpy(bars)).numpy(), expected, atol=1e-4)


def test_a_rule_in_python_can_take_its_rows_in_sequence():
    class Listener(Rule):
        order = "sequence"

        def respond(self, X):
            return X

        def update(self, X, Y):
            self.components_ += 1
            self.heard = [*getattr(self, "heard", []), *X[:, 0]]

    rule = Listener(n_samples=12, batch_size=4).fit(np.arange(5.0)[:, None])
    assert rule.heard == [0, 1, 2, 3, 4, 0, 1, 2, 3, 4, 0, 1]
