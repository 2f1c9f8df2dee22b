"""Samples that are not in memory, and accumulators."""

import functools
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dask.array
import h5py
import numpy as np
import pandas as pd
import pytest
import torch
import zarr
from distributed import Client, LocalCluster
from scipy import stats
from torch.utils.data import DataLoader, TensorDataset

import antihebb as ah
from antihebb import _rows

RNG = np.random.default_rng(0)
LABELS = RNG.integers(0, 3, 3000)
CODES = np.maximum(RNG.normal(size=(3000, 12)) + (np.arange(12) % 3 == LABELS[:, None]), 0).astype("f4")
CODES[:, 10], CODES[:, 11] = 0, 2 * CODES[:, 0]
ONE_PASS = ["sparseness", "kurtosis", "dead", "dispersal", "correlation"]


def assert_same(found, expected, tolerance=0.0):
    if isinstance(expected, dict):
        assert found.keys() == expected.keys()
        for key in expected:
            assert_same(found[key], expected[key], tolerance)
    elif np.asarray(expected).dtype.kind == "U":
        assert found == expected
    else:
        np.testing.assert_allclose(
            np.asarray(found, float), np.asarray(expected, float), tolerance, tolerance
        )


class Parts:
    """An iterable that can be used again."""

    def __iter__(self):
        return iter(np.split(CODES, [1, 1, 700, 2999]))


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(_rows, "HELD", 100)
    monkeypatch.setattr(_rows, "BLOCK", 5000)


@pytest.fixture(params=["memmap", "h5py", "chunked", "zarr", "dask", "iterable", "loader"])
def source(request, tmp_path, monkeypatch):
    monkeypatch.setattr(_rows.Lazy, "load", lambda _: pytest.fail("it was loaded whole"))
    np.save(tmp_path / "x.npy", CODES)
    with h5py.File(tmp_path / "x.h5", "w") as file:
        file["h5py"] = CODES
        file.create_dataset("chunked", data=CODES.reshape(-1, 3, 4), chunks=(77, 2, 4), compression="gzip")
    with h5py.File(tmp_path / "x.h5") as file:
        yield {
            "memmap": lambda: np.load(tmp_path / "x.npy", mmap_mode="r"),
            "zarr": lambda: zarr.create_array(tmp_path / "x.zarr", data=CODES, chunks=(1100, 12)),
            "dask": lambda: dask.array.from_array(CODES, chunks=(1100, 12)),
            "iterable": Parts,
            "loader": lambda: DataLoader(TensorDataset(torch.tensor(CODES), torch.tensor(LABELS)), 512),
        }.get(request.param, lambda: file[request.param])()


def test_measures_are_those_of_the_array(source):
    for name in [*ONE_PASS, "template_match"]:
        measure = getattr(ah.metrics, name)
        assert_same(measure(source), measure(CODES), 1e-11 if _rows.is_iterable(source) else 0)
    assert_same(ah.metrics.lda(source, LABELS, folds=2), ah.metrics.lda(CODES, LABELS, folds=2))
    probe = functools.partial(ah.metrics.probe, train_labels=LABELS, test_labels=LABELS, penalty=0.1)
    assert_same(probe(source, test=source), probe(CODES, test=CODES))
    with pytest.warns(UserWarning) as told:
        found, expected = (ah.metrics.mi(own, subsample=400) for own in (source, CODES))
    assert found["mean"] == expected["mean"] and found["subsample"] == 400
    assert "subsample of 400 of the 3000 samples" in " ".join(str(own.message) for own in told)


@pytest.mark.filterwarnings("ignore")
def test_models_have_the_bits_that_the_array_gives(source):
    for make in [ah.HNN, ah.SoftHebb, ah.PCA]:
        streamed, held = (make(4, n_samples=2000, random_state=1).fit(own) for own in (source, CODES))
        np.testing.assert_array_equal(streamed.components_, held.components_)
        np.testing.assert_allclose(held.transform(source), held.transform(CODES), atol=1e-5)
    streamed, held = (ah.GHA(3, random_state=1).partial_fit(own) for own in (source, CODES))
    np.testing.assert_array_equal(streamed.components_, held.components_)


@pytest.mark.filterwarnings("ignore")
def test_a_stack_and_a_rule_in_python_learn_from_batches_of_pictures():
    class Winners(ah.Rule):
        def respond(self, X):
            return X @ self.components_.T

        def update(self, X, Y):
            self.components_ += 1e-4 * Y.T @ X

    pictures = CODES.reshape(-1, 1, 3, 4)
    layers = [{"model": "softhebb", "units": 3, "kernel": 2}]
    for make, whole in [(functools.partial(ah.Stack, layers), pictures), (Winners, CODES)]:
        loader = DataLoader(torch.tensor(pictures), 700)
        streamed, held = (make(n_samples=300, random_state=1).fit(own) for own in (loader, whole))
        np.testing.assert_array_equal(streamed.components_, held.components_)
        np.testing.assert_allclose(streamed.transform(loader), held.transform(whole), atol=1e-5)


def test_a_shuffling_loader_brings_its_own_labels():
    pairs = TensorDataset(torch.tensor(CODES), torch.tensor(LABELS))
    loader = DataLoader(pairs, 256, shuffle=True, generator=torch.Generator().manual_seed(0))
    assert (
        ah.metrics.lda(loader, test=loader)["accuracy"]
        == ah.metrics.lda(CODES, LABELS, CODES, LABELS)["accuracy"]
    )
    with pytest.warns(UserWarning, match="labels"):
        assert ah.metrics.lda(loader, LABELS)["accuracy"] > 0.7


def test_chunks_of_a_frame_lose_their_time_as_the_whole_does():
    frame = pd.DataFrame(CODES).add_prefix("cell ").assign(time=np.arange(3000) / 10)
    with pytest.warns(UserWarning, match="time"):
        found = ah.metrics.dispersal(frame[start : start + 700] for start in range(0, 3000, 700))
    assert_same(found, ah.metrics.dispersal(CODES), 1e-11)


def test_a_batch_method_says_what_it_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(_rows, "WHOLE", 6000)
    np.save(tmp_path / "x.npy", CODES)
    with pytest.warns(UserWarning, match="kept 500 of the 3000 rows"):
        assert (
            ah.PCA(2, random_state=1).fit(np.load(tmp_path / "x.npy", mmap_mode="r")).n_samples_seen_ == 500
        )


def test_mistakes_are_told(tmp_path):
    used = iter([])
    for batches, words in [
        (used, "only once"),
        (iter([CODES, CODES[:, :5]]), "batch 1"),
        (iter(CODES), "samples x units"),
    ]:
        with pytest.raises(ValueError, match=words):
            ah.metrics.sparseness(batches)
    np.save(tmp_path / "x.npy", np.where(np.arange(3000)[:, None] == 2500, np.nan, CODES))
    with pytest.raises(ValueError, match="row 2500"):
        ah.metrics.dispersal(np.load(tmp_path / "x.npy", mmap_mode="r"))
    opened = _rows.Lazy(np.load(tmp_path / "x.npy", mmap_mode="r"))
    (tmp_path / "x.npy").write_bytes(b"cut")
    with pytest.raises(ValueError, match="x.npy changed or was cut"):
        ah.metrics.dispersal(opened)
    with pytest.raises(ValueError, match="no samples"):
        ah.metrics.Accumulator().dead()


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_large_map_is_never_resident(tmp_path):
    large = np.lib.format.open_memmap(tmp_path / "x.npy", "w+", "f4", (400_000, 256))
    large[::1000] = RNG.random((400, 256))
    del large
    script = """
import sys, numpy as np, antihebb as ah
peak = lambda: int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024
before, x = peak(), np.load(sys.argv[1], mmap_mode="r")
ah.metrics.sparseness(x), ah.GHA(2, n_samples=3000, random_state=1).fit(x).transform(x)
print(peak() - before)
"""
    assert (
        float(subprocess.check_output([sys.executable, "-W", "ignore", "-c", script, tmp_path / "x.npy"]))
        < 200
    )


@pytest.mark.filterwarnings("ignore:invalid value")
def test_a_forward_hook_measures_a_layer_as_scipy_would():
    torch.manual_seed(0)
    network, found = torch.nn.Sequential(torch.nn.Linear(12, 7), torch.nn.ReLU()), ah.metrics.Accumulator()
    network[1].register_forward_hook(found.hook)
    rates = torch.cat([network(batch) for batch in torch.tensor(CODES).split(97)]).detach().double().numpy()
    assert found.shape == (3000, 7)
    assert_same(found.kurtosis()["lifetime"]["values"], stats.kurtosis(rates), 1e-10)
    assert_same(found.correlation()["matrix"], np.corrcoef(rates.T), 1e-10)
    hoyer = (7**0.5 - rates.sum(1) / np.linalg.norm(rates, axis=1)) / (7**0.5 - 1)
    assert_same(found.sparseness()["population"]["values"], hoyer, 1e-10)


def at_once(work, parts):
    start = threading.Barrier(len(parts))
    with ThreadPoolExecutor(len(parts)) as pool:
        list(pool.map(lambda part: (start.wait(), [work(batch) for batch in np.split(part, 5)]), parts))


@pytest.mark.filterwarnings("ignore")
def test_threads_lose_no_rows_of_an_accumulator_or_a_model():
    parts = list(np.random.default_rng(0).random((4, 20_000, 12)))
    for _ in range(5):
        found, model = ah.metrics.Accumulator(), ah.GHA(3, random_state=1)
        at_once(lambda batch, found=found: (found.update(batch), found.dead()), parts)
        at_once(model.partial_fit, parts)
        assert (found.shape, model.n_samples_seen_) == ((80_000, 12), 80_000)
        assert_same(found.correlation()["matrix"], np.corrcoef(np.vstack(parts).T), 1e-10)


@pytest.mark.skipif(sys.platform != "linux", reason="it limits its address space")
@pytest.mark.parametrize("read_out", ["lda(x, y, test, truth)", "probe(x, y, test, truth, penalty=1)"])
def test_a_thousand_classes_need_no_score_for_every_sample_at_once(read_out):
    script = f"""
import resource, numpy as np
from antihebb.metrics import lda, probe
rng = np.random.default_rng(0)
means, y, truth = 9 * rng.normal(size=(1000, 16)), np.arange(4000) % 1000, rng.integers(0, 1000, 400_000)
x, test = (means[own] + rng.normal(size=(len(own), 16)) for own in (y, truth))
resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
assert {read_out}["accuracy"] > 0.5
"""
    subprocess.run([sys.executable, "-c", script], env={"OMP_NUM_THREADS": "2"}, check=True)


def test_merging_on_a_dask_cluster_gives_the_result_of_one_machine():
    def measure(part):
        found = ah.metrics.Accumulator()
        found.update(part)
        return found

    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None, "host": "127.0.0.1"}
    with LocalCluster(processes=True, **options) as cluster, Client(cluster) as client:
        workers = list(client.scheduler_info()["workers"])
        parts = [
            client.submit(measure, part, workers=workers[at % 2])
            for at, part in enumerate(np.array_split(CODES, 8))
        ]
        while len(parts) > 1:
            parts = [
                client.submit(lambda a, b: ah.metrics.Accumulator().merge(a).merge(b), a, b)
                for a, b in zip(parts[::2], parts[1::2], strict=True)
            ]
        merged = parts[0].result()
    for name in ONE_PASS:
        assert_same(getattr(merged, name)(), getattr(ah.metrics, name)(CODES), 1e-11)


def test_a_stored_accumulator_goes_on():
    stored = (Path(__file__).parents[1] / "fixtures/accumulator-1.pickle").read_bytes()
    found, grid = pickle.loads(stored), np.arange(12.0).reshape(3, 4) ** 2
    found.update(grid[:, ::-1])
    for name in ONE_PASS:
        assert_same(
            getattr(found, name)(), getattr(ah.metrics, name)(np.vstack([grid, grid[:, ::-1]])), 1e-11
        )
    with pytest.raises(ValueError, match="upgrade"):
        pickle.loads(stored.replace(b'{"format":1}', b'{"format":2}'))
