"""Files from the formats' own libraries, whole and in blocks, on seeded sweeps."""

import itertools
import json
import os
import subprocess
import time
from datetime import UTC, datetime
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pyarrow as pa
import pynwb
import pytest
import tifffile
import torch
from pyarrow import parquet
from safetensors.numpy import load_file


@pytest.fixture
def reads(antihebb, tmp_path):
    """Checks every value, held and streamed, through the kurtosis and sparseness of each row and column."""

    def figures(*args):
        found = [
            json.loads(antihebb("metrics", name, *args, "--json").stdout)
            for name in ["kurtosis", "sparseness"]
        ]
        return [(own["population"], own["lifetime"]) for own in found]

    def check(name, expected, *flags, limit="100"):
        np.save(tmp_path / "expected.npy", np.asarray(expected, float).reshape(len(expected), -1))
        wanted = figures(tmp_path / "expected.npy")
        assert figures(name, *flags) == wanted, (name, flags)
        # What could not stay in its file would be over this limit.
        assert figures(name, *flags, "--max-size", limit, "--in-memory", "1") == wanted, (name, flags)

    return check


def test_pytorch_views_of_every_type(reads, tmp_path):
    rng = np.random.default_rng(0)
    kinds = [torch.float16, torch.bfloat16, torch.float32, torch.float64, torch.int8, torch.int64]
    for kind, is_zip in itertools.product(kinds, [True, False]):
        whole = (
            torch.tensor(rng.normal(size=(40, 11, 9)) * 30).to(kind).permute(*map(int, rng.permutation(3)))
        )
        view = whole[tuple(slice(rng.integers(3), None, rng.integers(1, 3)) for _ in range(3))]
        torch.save({"a": [whole, {7: view}]}, tmp_path / "x.pt", _use_new_zipfile_serialization=is_zip)
        reads(f"{tmp_path}/x.pt:a.1.7", view.double())
        reads(f"{tmp_path}/x.pt:a.1.7", view.double().movedim(-1, 0), "--transpose")


def test_a_pickle_that_would_run_a_command_does_not(antihebb, tmp_path):
    class Command:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    torch.save({"x": torch.ones(3, 3), "y": Command()}, tmp_path / "x.pt")
    assert "posix.mkdir" in antihebb("inspect", f"{tmp_path}/x.pt:y", code=1).stderr
    assert json.loads(antihebb("inspect", f"{tmp_path}/x.pt:x", "--json").stdout)["sum"] == 9
    assert not (tmp_path / "ran").exists()


def test_hdf5_chunks_under_every_index(reads, tmp_path):
    rng = np.random.default_rng(1)
    limits = [None, (None, 13), (None, None), (400, 20)]
    for number, (version, largest) in enumerate(itertools.product(["earliest", "latest"], limits)):
        values = (rng.normal(size=(300, 13)) * 99).astype(["f4", ">i2", "f8"][number % 3])
        chunks = (300, 13) if number == 4 else (int(rng.integers(1, 70)), int(rng.integers(2, 13)))
        with h5py.File(tmp_path / "x.h5", "w", libver=version, userblock_size=512 * (number % 2)) as file:
            packing = [None, "gzip", "lzf"][number // 2 % 3]
            file.create_dataset(
                "x",
                (300, 13),
                values.dtype,
                chunks=chunks,
                maxshape=largest,
                compression=packing,
                fillvalue=3,
            )
            file["x"][:200], values[200:] = values[:200], 3
            file["plain"] = values
        for name in ["x", "plain"]:
            reads(f"{tmp_path}/x.h5:{name}", values)
            reads(f"{tmp_path}/x.h5:{name}", values.T, "--transpose")


def test_parquet_and_csv_with_an_index_and_labels(antihebb, reads, tmp_path):
    rng = np.random.default_rng(2)
    values = rng.normal(size=(900, 20)).round(3)
    frame = (
        pd.DataFrame(values, index=rng.permutation(900))
        .add_prefix("cell ")
        .assign(side=rng.choice(["l", "r"], 900))
    )
    frame.to_csv(tmp_path / "x.csv")
    frame.to_parquet(tmp_path / "x.parquet", row_group_size=217, data_page_size=300, data_page_version="2.0")
    frame.to_feather(tmp_path / "x.feather")
    frame.drop(columns="side").T.to_csv(tmp_path / "turned.csv", header=False)
    parquet.write_table(
        pa.table({"embedding": values.tolist()}), tmp_path / "lists.parquet", row_group_size=100
    )
    for name in ["x.csv", "x.parquet", "lists.parquet"]:
        reads(tmp_path / name, values)
    reads(tmp_path / "turned.csv", values, "--transpose")
    answers = []
    for name, flags in itertools.product(["x.csv", "x.parquet", "x.feather"], [[], ["--in-memory", "1"]]):
        # The labels of another file are matched through the index.
        frame[["side"]].sort_index().to_parquet(tmp_path / "sides.parquet", index=True)
        for labels in [f"{tmp_path / name}:side", tmp_path / "sides.parquet"]:
            said = antihebb(
                "metrics", "lda", "--train", tmp_path / name, "--train-labels", labels, *flags, "--json"
            )
            answers.append(json.loads(said.stdout))
    assert all(
        own["confusion"] == answers[0]["confusion"] and own["names"] == list(frame)[:20] for own in answers
    )


def test_a_recording_by_its_series_and_by_its_spikes(reads, tmp_path):
    rng = np.random.default_rng(3)
    trains, traces = (
        [np.sort(rng.uniform(0, 30, rng.integers(50, 900))) for _ in range(7)],
        rng.random((200, 5)),
    )
    file = pynwb.NWBFile("a", "b", datetime(2020, 1, 1, tzinfo=UTC))
    series = pynwb.TimeSeries(
        name="Traces", data=pynwb.H5DataIO(traces, compression="gzip"), unit="V", rate=1.0, conversion=4.0
    )
    file.create_processing_module("ophys", "").add(series)
    for train in trains:
        file.add_unit(spike_times=train)
    with pynwb.NWBHDF5IO(tmp_path / "x.nwb", "w") as out:
        out.write(file)
    reads(f"{tmp_path}/x.nwb:Traces", 4 * traces)
    edges = np.arange(0, max(map(max, trains)) + 0.25, 0.25)
    counts = np.array([np.histogram(train, edges)[0] for train in trains]).T
    reads(tmp_path / "x.nwb", counts, "--bin", "0.25", limit="50K")
    events = pd.DataFrame(
        [(at, unit) for unit, train in enumerate(trains) for at in train], columns=["time", "unit"]
    )
    events.sort_values("time").to_parquet(tmp_path / "x.parquet")
    reads(tmp_path / "x.parquet", counts, "--bin", "0.25", limit="1M")


def test_tiff_movies_and_their_shards(reads, tmp_path):
    movie = np.random.default_rng(4).normal(size=(60, 5, 7)).astype("f4")
    for options in [
        {"bigtiff": True, "compression": "zlib"},
        {"imagej": True, "truncate": True},
        {"ome": True},
    ]:
        tifffile.imwrite(tmp_path / "x.tif", movie, **options)
        reads(tmp_path / "x.tif", movie)
    for number, part in enumerate(np.split(movie, [20, 21])):
        tifffile.imwrite(tmp_path / f"part {9 + number}.tif", part, photometric="minisblack")
    reads(tmp_path / "part*.tif", movie)


def test_codes_open_in_the_formats_own_libraries(antihebb, tmp_path):
    np.save(tmp_path / "x.npy", np.random.default_rng(5).random((300, 8)))
    antihebb("train", "pca", "--input", "x.npy", "--units", 3, "--out", "m", cwd=tmp_path)
    for ending in ["npy", "safetensors", "csv", "parquet"]:
        antihebb("encode", "m", "x.npy", "--out", f"codes.{ending}", cwd=tmp_path)
    codes, frame = np.load(tmp_path / "codes.npy"), pd.read_parquet(tmp_path / "codes.parquet")
    assert codes.shape == (300, 3) and list(frame) == ["unit_0", "unit_1", "unit_2"]
    for other in [
        load_file(tmp_path / "codes.safetensors")["codes"],
        pd.read_csv(tmp_path / "codes.csv", dtype="f4"),
        frame,
    ]:
        np.testing.assert_array_equal(other, codes)


def test_a_file_larger_than_the_memory_is_measured_and_learned(antihebb, tmp_path):
    large = np.lib.format.open_memmap(tmp_path / "x.npy", "w+", "f4", (1_000_000, 256))
    large[::50] = np.random.default_rng(6).random((20_000, 256))
    del large
    for line in [
        "metrics sparseness x.npy",
        "train gha --input x.npy --units 2 --samples 999 --out m",
        "encode m x.npy --out y.npy",
    ]:
        with subprocess.Popen(
            [antihebb.program, *line.split()], cwd=tmp_path, stdout=subprocess.DEVNULL
        ) as process:
            peak = 0
            while process.poll() is None:
                status = Path(f"/proc/{process.pid}/status").read_text().split("VmHWM:")
                peak = max(peak, int(status[-1].split()[0]) if len(status) > 1 else 0)
                time.sleep(0.02)
        assert process.returncode == 0 and 0 < peak < 300_000, (line, peak)
