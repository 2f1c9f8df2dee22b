"""The models as scikit-learn transformers."""

import _thread
import doctest
import json
import logging
import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
import tracemalloc
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster, get_task_stream
from sklearn.base import clone
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MaxAbsScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import antihebb as ah
from antihebb._base import _MODELS

BARS = ah.datasets.load("bars", 400).data

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@parametrize_with_checks([model(n_components=2, n_samples=300) for model in _MODELS.values()])
def test_scikit_learn_accepts(estimator, check):
    check(estimator)


def test_every_model_has_the_parameters_and_defaults_of_the_command(antihebb):
    shipped = json.loads(antihebb("models", "--json").stdout)["models"]
    assert set(shipped) > set(_MODELS)
    for name, defaults in shipped.items():
        if "layer" in defaults:
            assert json.loads(json.loads(ah.Stack(name)._changes())["layers"])["layer"] == [
                *defaults["layer"].values()
            ]
            continue
        if defaults.pop("equations", None):
            assert ah.Equations(name).get_params().items() >= (defaults | {"solver": None}).items() - {
                ("units", defaults["units"])
            }
            continue
        plain = {key: None if isinstance(value, dict) else value for key, value in defaults.items()}
        del plain["units"]
        left_open = dict.fromkeys(["n_components", "n_samples", "random_state"])
        assert _MODELS[name]().get_params() == plain | left_open | {"prepare": True}


@pytest.mark.parametrize("name", _MODELS)
def test_python_and_the_command_give_the_same_numbers_and_files(antihebb, tmp_path, name):
    np.save(tmp_path / "x.npy", BARS)
    antihebb(*f"train {name} --input x.npy --units 6 --samples 300 --seed 7 --out m".split(), cwd=tmp_path)
    model = _MODELS[name](n_components=6, n_samples=300, random_state=7).fit(BARS)
    model.save(tmp_path / "own")
    antihebb("encode", "own", "x.npy", "--out", "y.npy", cwd=tmp_path)
    loaded = ah.load(tmp_path / "m")
    # A loaded model has the text of its equations, and a stack its layers in full.
    spelt = {"source": 0} | dict.fromkeys(["layers", "n_components", "batch", "together"] * (name == "stack"))
    assert type(loaded) is type(model) and loaded.get_params() | spelt == model.get_params() | spelt
    np.testing.assert_equal(loaded.weights_, model.weights_)
    for other in [model, loaded, pickle.loads(pickle.dumps(model))]:
        np.testing.assert_array_equal(other.transform(BARS), np.load(tmp_path / "y.npy"))
    with pytest.raises(FileExistsError):
        model.save(tmp_path / "m")


def test_a_loaded_model_repeats_its_preprocessing(antihebb, tmp_path):
    antihebb(
        *"train gha --dataset scenes --count 500 --samples 500 --set schedule.halving=9 --out m".split(),
        cwd=tmp_path,
    )
    model = ah.load(tmp_path / "m")
    raw, prepared = (ah.datasets.load("scenes", 500, raw=raw).data for raw in [True, False])
    np.testing.assert_array_equal(model.transform(raw), model.transform(prepared))
    np.testing.assert_array_equal(clone(model).fit(prepared).components_, model.components_)


def test_a_pickle_of_the_first_release_opens():
    model = pickle.loads((Path(__file__).parents[1] / "fixtures/foldiak-1.pickle").read_bytes())
    assert (model.n_samples_seen_, model.random_state) == (5000, 1)
    assert len({tuple(field > 0.5) for field in model.components_ if (field > 0.5).sum() == 8}) == 16


def test_streaming_finds_the_components_of_pca_in_any_batches():
    x = np.random.default_rng(0).normal(5, [4, 3, 2, 1, 1, 1], (30_000, 6))
    whole, pieces = ah.GHA(3, random_state=0).partial_fit(x), ah.GHA(3, random_state=0)
    for batch in np.array_split(x, 7):
        pieces.partial_fit(batch)
    np.testing.assert_array_equal(pieces.components_, whole.components_)
    assert np.abs((PCA(3).fit(x).components_ * whole.components_).sum(axis=1)).min() > 0.99
    x[-1, 2] = np.nan
    with pytest.raises(ValueError, match="row 29999, column 2"):
        pieces.partial_fit(x)
    np.testing.assert_array_equal(pieces.components_, whole.components_)


def test_any_kind_of_array_works_and_float32_is_not_copied():
    model = ah.Foldiak(n_samples=np.int64(500), gain=np.float32(10), random_state=0).fit(BARS)
    unaligned = np.frombuffer(b"\0" + BARS.tobytes(), np.float32, offset=1).reshape(BARS.shape)
    strided = np.repeat(BARS[::-1], 2, axis=1)[::-1, ::2]
    for x in [
        BARS.tolist(),
        BARS > 0,
        BARS.astype(">f8"),
        np.asfortranarray(BARS),
        strided,
        unaligned,
        pd.DataFrame(BARS),
    ]:
        np.testing.assert_array_equal(clone(model).fit_transform(x), model.transform(BARS))
    large = np.tile(BARS, (100, 1))
    tracemalloc.start()
    ah.metrics.sparseness(large), ah.GHA(n_samples=100).fit_transform(large)
    assert tracemalloc.get_traced_memory()[1] < large.nbytes / 4
    tracemalloc.stop()


def test_errors_and_warnings_name_the_fix(tmp_path):
    for model, words in [
        (ah.HNN(10_000_000), "GiB"),
        (ah.HNN(solver={"stps": 3}), "stps"),
        (ah.HNN(forward_rate=-1), "forward_rate"),
        (ah.HNN(forward_rate=float("nan")), "forward_rate"),
        (ah.HNN(n_samples=-1), "n_samples"),
        (ah.Foldiak(forward_rate=1e30), "diverged"),
    ]:
        with pytest.raises(ValueError, match=words):
            model.fit(BARS)
    with pytest.raises(ValueError, match="on_off"):
        ah.PCBC(prepare=False).fit(BARS - 0.5)
    with pytest.warns(ConvergenceWarning, match="iterations") as caught:
        ah.FastICA(4, iterations=1, random_state=0).fit(BARS)
    assert caught[0].filename == __file__
    (tmp_path / "m").write_bytes(b"not a model")
    with pytest.raises(ValueError, match="not a model file"):
        ah.load(tmp_path / "m")


@pytest.mark.parametrize(
    "work",
    [
        lambda: ah.HNN(n_samples=10**12).fit(BARS),
        lambda: ah.suites.bars(ah.HNN(), samples=10**12),
    ],
)
def test_ctrl_c_ends_endless_work(work, request):
    # A background job starts with Ctrl-C ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    # The timer can only fire if the GIL is free.
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        work()


def mean_sparseness(_):
    return ah.metrics.sparseness(BARS)["population"]["mean"]


def test_a_forked_process_can_work():
    expected = mean_sparseness(0)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(mean_sparseness, [0]).get(60) == [expected]


def test_a_grid_search_on_dask_matches_the_serial_one():
    x, y = load_digits(return_X_y=True)
    pipeline = make_pipeline(
        MaxAbsScaler(), ah.HNN(n_samples=2000, random_state=0), LinearDiscriminantAnalysis()
    )
    search = GridSearchCV(pipeline, {"hnn__n_components": [10, 40], "hnn__inhibition_gain": [0.4, 0.8]}, cv=3)
    serial = clone(search).fit(x, y)
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        with Client(cluster), get_task_stream() as tasks, joblib.parallel_config(backend="dask"):
            spread = clone(search).set_params(n_jobs=-1).fit(x, y)
    assert len({task["worker"] for task in tasks.data}) == 2
    np.testing.assert_array_equal(
        spread.cv_results_["mean_test_score"], serial.cv_results_["mean_test_score"]
    )
    assert serial.best_score_ > 0.85


@pytest.mark.parametrize("model", _MODELS.values())
def test_every_parameter_is_documented_and_the_example_runs(model):
    assert all(f"\n    {name} : " in model.__doc__ for name in model._get_param_names())
    found = doctest.DocTestParser().get_doctest(model.__doc__, {}, model.__name__, None, 0)
    assert doctest.DocTestRunner().run(found) == (0, len(found.examples)) and len(found.examples) >= 3


def test_a_checkpoint_outlives_ctrl_c_and_the_command_finishes_it_alike(antihebb, tmp_path, request):
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    path = tmp_path / "m"

    def interrupt():
        while not path.exists():
            threading.Event().wait(0.01)
        _thread.interrupt_main()

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        ah.HNN(8, n_samples=10**12).fit(BARS, checkpoint=path, checkpoint_every=3000)
    with pytest.warns(UserWarning, match="checkpoint"):
        stopped = ah.load(path)
    (tmp_path / "copy").write_bytes(path.read_bytes())
    goal, seed = stopped.n_samples_seen_ + 700, stopped.random_state

    for model, x, words in [
        (ah.HNN(9), BARS, "units=8, not units=9"),
        (ah.HNN(8), BARS[1:], "other input"),
        (ah.HNN(8, n_samples=5), BARS, "samples already"),
    ]:
        with pytest.raises(ValueError, match=words):
            model.fit(x, checkpoint=path)
    resumed = ah.HNN(8, n_samples=goal).fit(BARS, checkpoint=path)
    np.testing.assert_equal(resumed.weights_, ah.HNN(8, n_samples=goal, random_state=seed).fit(BARS).weights_)
    np.save(tmp_path / "x.npy", BARS)
    line = f"train hnn --input x.npy --units 8 --samples {goal} --seed {seed} --out copy --resume"
    antihebb(*line.split(), cwd=tmp_path)
    assert (tmp_path / "copy").read_bytes() == path.read_bytes()


def test_spans_reach_logging_at_its_level(caplog):
    def records(level):
        caplog.clear()
        with caplog.at_level(level, "antihebb"):
            ah.GHA(2, n_samples=100).fit(BARS)
        return {(record.levelname, "training{" in record.message) for record in caplog.records}

    assert records(logging.WARNING) == set()
    assert records(logging.INFO) == {("INFO", False)}
    assert records(logging.DEBUG) == {("INFO", False), ("DEBUG", True)}
    assert 'fit{model="gha" rows=400' in caplog.text


def test_the_wheel_installs_the_command(antihebb, tmp_path):
    program = Path(sys.executable).with_name("antihebb")
    pd.DataFrame(BARS).to_excel(tmp_path / "x.xlsx", index=False)
    for args in [["metrics", "sparseness", "x.xlsx", "--json"], ["--version"]]:
        done = subprocess.run([program, *args], cwd=tmp_path, capture_output=True, text=True, check=True)
        assert done.stdout == antihebb(*args, cwd=tmp_path).stdout
    assert subprocess.run([program, "trian"], capture_output=True).returncode == 2
