"""Read-outs do not leak, and their intervals hold."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from sklearn import datasets
from sklearn.covariance import ledoit_wolf_shrinkage
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import train_test_split

from antihebb import metrics

pytestmark = pytest.mark.filterwarnings("ignore:skipped column")


def shifted(rng, codes, labels, effect):
    """Each class gets a pattern of its own, in which a unit differs between two classes by about `effect`."""
    patterns = rng.normal(size=(labels.max() + 1, codes.shape[1])) / 2**0.5
    return codes + effect * patterns[labels]


def traces(rng, samples, units, memory):
    noise = rng.normal(size=(samples + 500, units))
    return lfilter([(1 - memory**2) ** 0.5], [1, -memory], noise, axis=0)[500:]


def with_ids(rng, name, groups, size, effect, is_shuffled=True):
    """Each group has an offset as large as the noise, and one label."""
    ids = np.repeat(np.arange(groups), size)
    labels = rng.permutation(np.arange(groups) % 2)[ids]
    codes = rng.normal(size=(groups, 20))[ids] + rng.normal(size=(len(ids), 20))
    frame = pd.DataFrame(shifted(rng, codes, labels, effect)).add_prefix("cell").assign(**{name: ids})
    order = rng.permutation(len(ids)) if is_shuffled else np.arange(len(ids))
    return frame.iloc[order], labels[order]


def runs(rng, effect):
    labels = np.repeat(np.arange(24) % 2, rng.integers(50, 120, 24))
    return shifted(rng, traces(rng, len(labels), 20, 0.98), labels, effect), labels


def trials(rng, effect):
    return with_ids(rng, "trial", 40, 10, effect)


def animals(rng, effect):
    return with_ids(rng, "animal", 24, 30, effect, is_shuffled=False)


def noisy_copies(rng, effect):
    labels = np.arange(100) % 2
    originals = shifted(rng, rng.normal(size=(100, 40)), labels, effect)
    rows = rng.permutation(400) % 100
    return originals[rows] + 0.3 * rng.normal(size=(400, 40)), labels[rows]


def rare_classes(rng, effect):
    labels = rng.permutation(np.arange(600) < 48).astype(int)
    return shifted(rng, rng.normal(size=(600, 20)), labels, effect), labels


def independent_rows(rng, effect):
    labels = rng.permutation(200) % 2
    return shifted(rng, rng.normal(size=(200, 20)), labels, effect), labels


KINDS = {
    runs: "runs",
    trials: "groups",
    animals: "groups",
    noisy_copies: "groups",
    rare_classes: "rows",
    independent_rows: "rows",
}


@pytest.mark.parametrize("read_out", [metrics.lda, metrics.probe])
@pytest.mark.parametrize("kind", KINDS)
def test_the_interval_holds_chance_on_null_recordings_and_finds_a_real_effect(kind, read_out):
    nulls = [read_out(*kind(np.random.default_rng(seed), 0)) for seed in range(100)]
    assert sum(not own["interval"][0] <= own["chance"] <= own["interval"][1] for own in nulls) <= 10
    assert np.mean([own["balanced_accuracy"] for own in nulls]) == pytest.approx(0.5, abs=0.05)
    assert sum(own["folds_by"] == KINDS[kind] for own in nulls) >= 95
    effects = [read_out(*kind(np.random.default_rng(seed), 1)) for seed in range(100, 120)]
    assert sum(own["interval"][0] > own["chance"] for own in effects) >= 16


@pytest.mark.parametrize("kind", [runs, trials, animals, noisy_copies])
def test_random_folds_would_leak_on_each_of_those(kind):
    assert metrics.lda(*kind(np.random.default_rng(0), 0), folds_by="rows")["interval"][0] > 0.52


def test_the_interval_of_blocks_is_over_the_runs():
    found = [metrics.lda(*runs(np.random.default_rng(seed), 0), blocks=True) for seed in range(30)]
    assert sum(not own["interval"][0] <= 0.5 <= own["interval"][1] for own in found) <= 2


def test_a_file_that_is_only_sorted_by_class_reads_as_a_shuffled_one():
    for load in [datasets.load_iris, datasets.load_wine]:
        codes, labels = load(return_X_y=True)
        found = metrics.lda(codes, labels)
        assert found["accuracy"] > 0.95 and found["interval"][0] > 0.8
        assert (found["folds_by"], found["notes"]) == ("rows", [])


def test_one_run_of_each_class_is_refused_only_if_the_rows_drift():
    rng, labels = np.random.default_rng(0), np.arange(2000) // 1000
    found = metrics.lda(traces(rng, 2000, 20, 0.9), labels)
    assert found["folds_by"] == "runs" and found["interval"][0] < 0.5
    with pytest.raises(ValueError, match='drift.*folds_by="rows"'):
        metrics.lda(rng.normal(size=(2000, 20)).cumsum(axis=0), labels)


def test_the_id_that_matters_is_found_among_others_and_in_an_index():
    frame, labels = trials(np.random.default_rng(0), 0)
    expected = metrics.lda(frame.drop(columns="trial"), labels, groups=frame["trial"])
    steps = frame.groupby("trial").cumcount()
    for dressed in [
        frame.assign(frame=steps, repeat=steps),
        frame.set_index("trial"),
        frame.drop(columns="trial").assign(who=[f"take {trial}" for trial in frame["trial"]]),
    ]:
        found = metrics.lda(dressed, labels)
        assert (found["accuracy"], found["interval"]) == (expected["accuracy"], expected["interval"])
    assert metrics.lda(frame.assign(mouse=frame["trial"] // 5), labels)["independent"] == 8
    with pytest.raises(ValueError, match='single "mouse"'):
        metrics.lda(frame.assign(mouse=labels), labels)


def test_renaming_a_class_changes_nothing():
    rng = np.random.default_rng(0)
    codes, labels = rng.normal(size=(101, 6)), rng.integers(0, 3, 101)
    for read_out in [metrics.lda, metrics.probe]:
        names = np.array(["z", "a", "m"])
        first, second = read_out(codes, labels), read_out(codes, names[labels])
        assert (names[first["predictions"]] == second["predictions"]).all()
        assert first["balanced_accuracy"] == pytest.approx(
            balanced_accuracy_score(labels, first["predictions"])
        )
        assert first["chance"] == np.bincount(labels).max() / 101


def test_few_samples_get_ledoit_and_wolfs_shrinkage():
    rng, labels = np.random.default_rng(0), np.arange(100) % 2
    codes = shifted(rng, rng.normal(size=(100, 80)) + 0.5 * rng.normal(size=(100, 1)), labels, 0.5)
    residuals = codes - np.array([codes[labels == label].mean(axis=0) for label in (0, 1)])[labels]
    found = metrics.lda(codes, labels, rng.normal(size=(100, 80)), labels)
    assert found["shrinkage"] == pytest.approx(ledoit_wolf_shrinkage(residuals / residuals.std(axis=0)))
    assert metrics.lda(codes, labels)["accuracy"] > metrics.lda(codes, labels, shrinkage=0)["accuracy"] + 0.15
    assert metrics.lda(codes[:, :5], labels)["shrinkage"] == 0


def test_labels_among_the_units_are_refused_in_any_form():
    rng = np.random.default_rng(0)
    codes, labels = rng.normal(size=(90, 4)), rng.integers(0, 3, 90)
    for columns in [labels, 0.1 - 0.3 * labels, np.eye(3)[labels], labels > 0]:
        with pytest.raises(ValueError, match="unit 2 .* equals the labels"):
            metrics.probe(np.c_[codes[:, :2], columns, codes[:, 2:]], labels)
    inside = np.c_[codes[:, :2], labels, codes[:, 2:]]
    assert metrics.lda(inside, labels, keep_label_units=True)["accuracy"] == 1


def test_samples_without_a_class_are_left_out():
    rng = np.random.default_rng(0)
    labels = rng.integers(0, 3, 300)
    codes, is_padding = shifted(rng, rng.normal(size=(300, 5)), labels, 1), rng.random(300) < 0.5
    codes[is_padding] += 9
    expected = metrics.lda(codes[~is_padding], labels[~is_padding])["accuracy"]
    with pytest.warns(UserWarning, match="-100"):
        assert metrics.lda(codes, np.where(is_padding, -100, labels))["accuracy"] == expected
    for mark in [-1, 255]:
        marked = np.where(is_padding, mark, labels)
        with pytest.raises(ValueError, match=f"ignore_label={mark}"):
            metrics.lda(codes, marked)
        assert metrics.lda(codes, marked, ignore_label=mark)["accuracy"] == expected
        assert len(metrics.lda(codes, marked, ignore_label=None)["classes"]) == 4
    for classes in [[-1, 0, 1], [-100, 0, 100], [-100, -50, 0]]:
        assert len(metrics.lda(codes, np.array(classes)[labels])["predictions"]) == 300


def test_a_test_set_may_be_the_training_set_but_not_overlap_it():
    codes, labels = independent_rows(np.random.default_rng(0), 0)
    with pytest.raises(ValueError, match="50 of the 100 test samples are also training samples"):
        metrics.lda(codes[:150], labels[:150], codes[100:], labels[100:])
    with pytest.warns(UserWarning, match="on the training set"):
        assert metrics.lda(codes, labels, codes, labels)["accuracy"] > 0.55


def split_at_random(codes, labels):
    train, test, train_labels, test_labels = train_test_split(codes, labels, random_state=0)
    return train, train_labels, test, test_labels


@pytest.mark.parametrize(
    ("kind", "cause"), [(trials, 'one "trial"'), (animals, 'one "animal"'), (noisy_copies, "near copies")]
)
def test_a_random_split_of_what_belongs_together_is_refused(kind, cause):
    leaking = []
    for seed in range(20):
        sets = split_at_random(*kind(np.random.default_rng(seed), 0))
        with pytest.raises(ValueError, match=f'{cause}.*folds_by="rows"'):
            metrics.lda(*sets)
        leaking.append(metrics.lda(*sets, folds_by="rows")["accuracy"])
    assert np.mean(leaking) > 0.6


def test_another_recording_with_the_same_trial_numbers_and_labels_is_a_fair_test():
    ids = np.repeat(np.arange(30), 8)
    for seed in range(100):
        rng = np.random.default_rng(seed)
        codes = rng.normal(size=(2, 30, 10))[:, ids] + rng.normal(size=(2, 240, 10)) + ids[:, None] % 2
        train, test = (pd.DataFrame(own).add_prefix("cell").assign(trial=ids) for own in codes)
        assert metrics.lda(train, ids % 2, test, ids % 2)["independent"] == 30


@pytest.mark.parametrize("name", ["pairs in small classes", "dropout", "noisy pictures", "heavy tails"])
def test_copies_of_other_kinds_stay_in_one_fold(name):
    rng = np.random.default_rng(0)
    rows = rng.permutation(120 if name.startswith("pairs") else 300) % 60
    copies, noise = rng.normal(size=(60, 64))[rows], rng.normal(size=(len(rows), 64))
    codes = {
        "pairs in small classes": copies + 0.5 * noise,
        "dropout": copies[:, :30] * (noise[:, :30] < 1),
        "noisy pictures": datasets.load_digits().data[rows] + 0.5 * noise,
        "heavy tails": np.exp(4 * copies + noise),
    }[name]
    assert 45 <= metrics.lda(codes, rows % 2)["independent"] <= 70


def test_a_misspelt_label_is_refused_but_a_capital_letter_is_a_class():
    codes, labels = independent_rows(np.random.default_rng(0), 1)
    for slip in ["Left", "left.", "\uff4ceft"]:
        words = np.array(["left", "right"])[labels]
        words[:2] = slip
        with pytest.raises(ValueError, match=f'"{slip}" .2 samples. looks like a misspelling of "left"'):
            metrics.lda(codes, words)
    letters = np.where(np.arange(200) < 5, "A", np.array(["a", "b"])[labels])
    assert len(metrics.lda(codes, letters)["classes"]) == 3
