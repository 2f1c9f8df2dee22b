"""`compare`, the plots, and what a notebook shows."""

import json
import subprocess
import sys

import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter
from matplotlib.figure import Figure
from scipy.stats import false_discovery_control, ttest_rel
from sklearn.decomposition import PCA

import antihebb
from antihebb import metrics, plot

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BARS = antihebb.datasets.load("bars", 500).data


class Winners(antihebb.Rule):
    rate: float = 0.02
    batch_size: int = 10
    tune = ["rate"]

    def respond(self, X):
        drive = X @ self.components_.T
        return drive == drive.max(axis=1, keepdims=True)

    def update(self, X, Y):
        SEEN.add((self.n_components, self.rate))
        self.components_ += self.rate * Y.T @ X
        self.components_ /= np.linalg.norm(self.components_, axis=1, keepdims=True)


class Broken(Winners):
    def update(self, X, Y):
        raise RuntimeError("no <b>luck")


SEEN = set()


@pytest.fixture(scope="module")
def comparison(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compare")
    models = [Winners(), Broken(), antihebb.Oja(), {"exact": PCA(2, svd_solver="covariance_eigh")}]
    return antihebb.compare(*models, scale="smoke", offline=True, out=folder), folder


def test_a_python_rule_is_tuned_and_set_among_the_shipped_models(comparison):
    found, folder = comparison
    rows = {(row["model"], row["suite"]): row for row in found.rows}
    assert {units for units, _ in SEEN} == {4, 9, 16, 36} and len({rate for _, rate in SEEN}) > 6
    assert rows["Winners", "classify"]["measures"]["accuracy"] > 0.25
    assert "no <b>luck" in rows["Broken", "bars"]["error"]
    with pytest.raises(KeyError, match="luck"):
        found.place("Broken", "bars")
    # scikit-learn's components meet the same data as the shipped ones.
    exact, shipped = (rows[name, "occlusion"]["measures"]["robustness"] for name in ["exact", "pca"])
    assert exact == pytest.approx(shipped, abs=0.005) and rows["pca", "occlusion"]["shipped_with"]
    assert ("oja", "bars") in rows and ("gha", "bars") not in rows
    assert json.loads((folder / "compare.json").read_text())["rows"] == found.rows
    with pytest.raises(FileExistsError):
        antihebb.compare("pca", scale="smoke", out=folder)


def test_models_are_told_apart_as_scipy_would(comparison):
    found, _ = comparison
    scores = {
        row["model"]: [repeat["score"] for repeat in row["repeats"]]
        for row in found.rows
        if row["suite"] == "classify"
    }
    ranked = found.standings["classify"]["ranked"]
    pairs = [(above, below) for number, above in enumerate(ranked) for below in ranked[number + 1 :]]
    tests = [ttest_rel(scores[above["model"]], scores[below["model"]]) for above, below in pairs]
    apart = false_discovery_control(np.nan_to_num([test.pvalue for test in tests], nan=1)) <= 0.01
    assert [below["model"] in above["beats"] for above, below in pairs] == apart.tolist()
    control = found.standings["classify"]["control"]
    lead = found.place("Winners", "classify")["lead"]
    interval = ttest_rel(scores["Winners"], scores[control]).confidence_interval()
    assert (lead["low"], lead["high"]) == pytest.approx(tuple(interval))


def axes():
    return Figure().subplots()


def test_fields_are_drawn_in_their_shape():
    fields = np.zeros((5, 12))
    fields[0, 0], fields[1, 5] = 3, -1
    mosaic = plot.fields(fields, shape=(3, 4), ax=axes()).images[0].get_array()
    assert (mosaic[0, 0, 0], mosaic[1, 6, 0], mosaic[2, 2, 0]) == (1, 0, 0.5)
    model = antihebb.Foldiak(n_samples=200, random_state=1).fit(BARS)
    assert plot.fields(model, ax=axes()).images[0].get_array().shape == (35, 35, 3)
    assert plot.fields(np.ones((4, 288)), on_off=True, ax=axes()).images[0].get_array().shape == (25, 25, 3)
    with pytest.raises(ValueError, match="on_off"):
        plot.fields(np.ones((4, 288)), ax=axes())


def test_curves_records_and_similarities_show_their_values(tmp_path):
    model = antihebb.Foldiak(n_samples=1000, random_state=1)
    unwatched = model.fit(BARS).weights_["forward"]
    with pytest.raises(ValueError, match="curve=True"):
        plot.curves(model, ax=axes())
    model.fit(BARS, curve=True, record=["thresholds"])
    np.testing.assert_array_equal(model.weights_["forward"], unwatched)
    samples, activity = plot.curves({"_$x": model}, "activity", ax=(ax := axes())).lines[0].get_data()
    ax.figure.savefig(tmp_path / "curve.png")
    assert (samples[0], samples[-1]) == (0, 1000) and activity[-1] == pytest.approx(0.125, abs=0.05)
    lines = plot.records(model, "thresholds", ax=axes()).lines
    np.testing.assert_array_equal([line.get_ydata()[-1] for line in lines], model.weights_["thresholds"])
    codes = {"input": BARS, "code": model.transform(BARS)}
    for found in [metrics.similarity(codes), metrics.summary(codes)]:
        drawn = plot.similarity(found, "rsa", ax=axes()).images[0].get_array()
        np.testing.assert_array_equal(drawn, metrics.similarity(codes)["rsa"])


def test_the_package_needs_no_matplotlib_until_it_draws():
    script = "import sys; sys.modules['matplotlib'] = None; import antihebb; antihebb.plot.fields([[1.0]])"
    assert (
        "antihebb.plot needs matplotlib"
        in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    )


def test_models_and_results_are_brief_in_a_notebook(comparison):
    model = antihebb.Equations("bcm", n_samples=300).fit(BARS)
    for shown, words in [
        (model, "300 samples seen"),
        (Winners(), "not fitted"),
        (metrics.sparseness(BARS), "array of 500"),
        (metrics.lda(BARS, BARS[:, 0] + BARS[:, 9] > 0), "accuracy"),
        (metrics.summary(BARS), "dimensionality.participation_ratio"),
        (metrics.summary({"<b>": BARS, "root": BARS[:, :9]}), "&lt;b&gt;"),
        (metrics.similarity(BARS, BARS[:, :9]), "procrustes"),
        (antihebb.suites.bars(antihebb.Competitive()), "found"),
        (comparison[0], "Winners"),
    ]:
        formats = DisplayFormatter().format(shown)[0]
        assert words in formats["text/html"] and "<b>" not in formats["text/html"]
        assert len(formats["text/html"]) < 12_000 and formats["text/plain"].count("\n") < 60
