"""Rules as equations, and rules in Python."""

import doctest
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

import antihebb as ah

FIXTURES = Path(__file__).parents[1] / "fixtures"
BARS = ah.datasets.load("bars", 400).data
DIGITS, LABELS = load_digits(return_X_y=True)
DIGITS = (DIGITS - DIGITS.mean(axis=0)) / 16
SUBSPACE = """
parameters.rate = 0.01
layer = { units = 4, output = "sum(w)" }
weights.w = { from = "input", start = "normal(0, 0.1)", learn = "w += rate * post * (pre - back(w))" }
"""


class Subspace(ah.Rule):
    rate: float = 0.01

    def respond(self, X):
        return X @ self.components_.T

    def update(self, X, Y):
        self.components_ += self.rate * Y.T @ (X - Y @ self.components_)


class Winner(ah.Rule):
    """With state of several types, and a rate that suits any input."""

    def start(self, n_inputs, rng):
        super().start(n_inputs, rng)
        self.wins_, self._calls = np.ones(self.n_components), 0

    def respond(self, X):
        return np.eye(self.n_components)[((X[:, None] - self.components_) ** 2).sum(axis=2).argmin(axis=1)]

    def update(self, X, Y):
        self.wins_, self._calls = self.wins_ + Y.sum(axis=0), self._calls + 1
        self.components_ += (Y.T @ X - Y.sum(axis=0)[:, None] * self.components_) / self.wins_[:, None]


def test_equations_take_the_steps_that_numpy_does():
    model = ah.Equations(SUBSPACE, random_state=1, n_samples=0, rate=0.02).fit(DIGITS)
    w = model.components_.astype(float)
    for x in DIGITS[:300]:
        w += 0.02 * np.outer(w @ x, x - w.T @ w @ x)
    np.testing.assert_allclose(model.partial_fit(DIGITS[:300]).weights_["w"], w, atol=1e-5)


@pytest.mark.parametrize("model", [ah.Equations(SUBSPACE), Subspace(batch_size=8)])
def test_a_grid_search_reaches_the_rate(model):
    model = clone(model).set_params(n_components=6, n_samples=30_000, random_state=1)
    key = f"{type(model).__name__.lower()}__rate"
    search = GridSearchCV(make_pipeline(model, LinearDiscriminantAnalysis()), {key: [1e-7, 0.005]}, cv=3)
    assert search.fit(DIGITS, LABELS).best_params_ == {key: 0.005}
    fields = search.best_estimator_[0].components_
    assert ah.metrics.subspace_overlap(fields, PCA(6).fit(DIGITS).components_) > 0.9


def test_a_source_is_text_a_path_or_a_name_and_a_fitted_model_needs_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ["rule.toml", "bcm"]:
        Path(name).write_text(SUBSPACE)
    sources = [SUBSPACE, "rule.toml", Path("bcm"), "bcm"]
    *same, other = (ah.Equations(source, n_samples=99, random_state=1).fit(BARS) for source in sources)
    assert other.n_components_ == 16 and (same[0].rate, other.rate, other.tau) == (0.01, 0.0003, 100)
    assert clone(other).set_params(source=SUBSPACE).fit(BARS).rate == 0.01
    other.tau = 7
    assert clone(other).get_params()["tau"] == 7
    Path("rule.toml").unlink()
    for model in same:
        np.testing.assert_array_equal(
            pickle.loads(pickle.dumps(model)).transform(BARS), same[0].transform(BARS)
        )
    with pytest.raises(FileNotFoundError, match="rule.toml"):
        same[1].fit(BARS)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (
            lambda: ah.Equations(SUBSPACE.replace("* post", "* pots")),
            r"line 4, column 78: .*Did you mean `post`",
        ),
        (lambda: ah.Equations(SUBSPACE, rat=1), 'Did you mean "rate"'),
        (lambda: ah.Equations(SUBSPACE).set_params(rat=1), "no parameter 'rat'"),
        (lambda: ah.Equations(SUBSPACE, solver={"steps": 3}), 'no parameter "solver"'),
        (lambda: ah.Equations(SUBSPACE, rate=50, random_state=1), r"`(sum\(w\)|w)` diverged at sample \d"),
        (lambda: ah.Equations("hnn"), "Rust alone"),
        (lambda: Subspace(rate=50), r"`\w+` diverged by sample \d"),
        (lambda: Subspace(batch_size=0), "batch_size must be"),
    ],
)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_mistakes_are_value_errors(make, words):
    with pytest.raises(ValueError, match=words):
        make().fit(BARS)


def test_the_suite_gives_equations_the_commands_numbers(antihebb, tmp_path):
    rule = FIXTURES / "equations-1.toml"
    found = ah.suites.bars(ah.Equations(rule, alpha=0.2), samples=900, out=tmp_path / "own")
    antihebb(
        "suite",
        "bars",
        rule,
        *"--set alpha=0.2 --set suite.samples=900 --alone --out".split(),
        tmp_path / "c",
    )
    assert (tmp_path / "own/suite.json").read_bytes() == (tmp_path / "c/suite.json").read_bytes()
    assert found.fields.shape == (16, 8, 8)


@parametrize_with_checks([Winner(n_components=2, n_samples=100)])
def test_scikit_learn_accepts_a_rule(estimator, check):
    check(estimator)


def test_a_rule_gets_the_samples_of_a_shipped_model_in_batches_of_any_size():
    equations = ah.Equations(SUBSPACE, n_samples=0, random_state=3).fit(DIGITS)

    class Twin(Subspace):
        def start(self, n_inputs, rng):
            self.components_, self.batches = equations.components_.copy(), []

        def update(self, X, Y):
            super().update(X, Y)
            self.batches.append(X)

    single = Twin(batch_size=1, n_samples=3100, random_state=3).fit(DIGITS)
    large = Twin(batch_size=1500, rate=1e-5, n_samples=3100, random_state=3).fit(DIGITS)
    assert [len(batch) for batch in large.batches] == [1500, 1500, 100] and large.n_samples_seen_ == 3100
    np.testing.assert_array_equal(np.vstack(single.batches), np.vstack(large.batches))
    np.testing.assert_allclose(
        single.components_, equations.set_params(n_samples=3100).fit(DIGITS).components_, atol=1e-4
    )


def test_a_rule_learns_with_the_suites_samples_and_seed(tmp_path):
    model = Winner()
    found = ah.suites.bars(model, samples=700, compare=True, out=tmp_path)
    assert model.n_samples_seen_ == 700 and "foldiak" in found.shipped
    np.testing.assert_array_equal(abs(found.fields).reshape(16, 64), abs(model.components_))
    assert ah.suites.bars(Winner(), samples=700).measures == found.measures
    assert json.loads((tmp_path / "suite.json").read_text())["models"][0]["name"] == "Winner"


def test_a_rules_checkpoint_outlives_an_interruption(tmp_path, monkeypatch):
    path, options = tmp_path / "c.npz", {"n_components": 3, "batch_size": 7, "n_samples": 1000}
    unbroken, update = Winner(**options, random_state=2).fit(BARS), Winner.update

    def interrupted(self, X, Y):
        if self._calls == 100:
            raise KeyboardInterrupt
        update(self, X, Y)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Winner, "update", interrupted)
        Winner(**options, random_state=2).fit(BARS, checkpoint=path, checkpoint_every=300)
    assert np.load(path)["wins_"].sum() == 3 + 602
    for _ in range(2):
        resumed = Winner(**options).fit(BARS, checkpoint=path)
        np.testing.assert_equal(vars(resumed) | {"random_state": 2}, vars(unbroken))
    for model, inputs, words in [(Winner(), BARS, "the rule"), (Winner(**options), BARS[1:], "the input")]:
        with pytest.raises(ValueError, match=words):
            model.fit(inputs, checkpoint=path)
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(ValueError, match="damaged"):
        Winner(**options).fit(BARS, checkpoint=path)


def test_a_rules_checkpoint_of_format_1_opens(tmp_path):
    path = shutil.copy(FIXTURES / "rule-1.npz", tmp_path)
    model = Winner(n_components=2, n_samples=64).fit(np.eye(3), checkpoint=path)
    assert model._calls == 2
    np.testing.assert_array_equal(model.components_, np.load(FIXTURES / "rule-1.npz")["components_"])


def test_weights_under_another_name_are_not_mistaken_for_the_fields():
    class Astray(Subspace):
        def update(self, X, Y):
            self.weights = Y.T @ X

    with pytest.warns(UserWarning, match="never changed components_"):
        Astray(n_samples=50).fit(BARS)


def test_the_example_of_a_rule_runs():
    found = doctest.DocTestParser().get_doctest(ah.Rule.__doc__, {"__name__": __name__}, "Rule", None, 0)
    assert doctest.DocTestRunner().run(found) == (0, 3)
