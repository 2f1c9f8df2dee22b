"""Axes, masks, pooling, lists of batches and the frames of other libraries."""

import itertools
import pickle

import dask.dataframe as dd
import h5py
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import torch
import xarray as xr

import antihebb
from antihebb import _rows, metrics


def figures(codes, **layout):
    """Numbers that depend on every value and on its place."""
    found = metrics.sparseness(codes, **layout)
    return np.r_[found["population"]["values"], found["lifetime"]["values"]]


def padded(seed=0, lengths=(9, 14, 6, 11)):
    """Batches whose padding is NaN, their masks, and the sequences in them."""
    rng = np.random.default_rng(seed)
    masks = [np.arange(longest) < rng.integers(3, longest + 1, (10, 1)) for longest in lengths]
    batches = [rng.normal(size=(*mask.shape, 12)) + 3 * rng.normal(size=(10, 1, 12)) for mask in masks]
    batches = [np.where(mask[..., None], batch, np.nan) for batch, mask in zip(batches, masks, strict=True)]
    return batches, masks, [rows[~np.isnan(rows[:, 0])] for batch in batches for rows in batch]


@pytest.mark.parametrize("axis, pool", list(itertools.product([0, 1, -1], [None, "mean", "max"])))
def test_any_axis_in_memory_and_in_blocks(axis, pool, tmp_path, monkeypatch):
    rng = np.random.default_rng(1)
    values = rng.normal(size=(9, 8, 3, 7))
    last = np.moveaxis(values, axis, -1)
    mask = rng.random(last.shape[:-1]) < 0.7
    pooled = [getattr(rows[kept], pool or "mean")(0) for rows, kept in zip(last, mask, strict=True)]
    expected = figures(np.array(pooled) if pool else last[mask], transpose=False)
    np.save(tmp_path / "x.npy", values)
    monkeypatch.setattr(_rows, "HELD", 10)
    monkeypatch.setattr(_rows, "BLOCK", 400)
    monkeypatch.setattr("antihebb._axes.BLOCK", 400)
    for codes in [values, torch.tensor(values), np.load(tmp_path / "x.npy", mmap_mode="r")]:
        assert figures(codes, units_axis=axis, pool=pool, mask=mask) == pytest.approx(expected)


def test_batches_of_unequal_length_with_their_masks():
    batches, masks, sequences = padded()
    tokens = np.concatenate(sequences)
    assert figures(iter(batches), units_axis=-1, mask=masks) == pytest.approx(figures(tokens))
    model = antihebb.SoftHebb(n_components=4, n_samples=300, random_state=0)
    expected = model.fit_transform(tokens)
    np.testing.assert_array_equal(
        model.fit_transform(iter(batches), units_axis=-1, mask=iter(masks)), expected
    )
    codes = model.transform(batches[0], units_axis=-1, mask=masks[0])
    np.testing.assert_allclose(codes, expected[: masks[0].sum()], atol=1e-5)
    with pytest.raises(ValueError, match="the mask has shape"):
        metrics.sparseness(iter(batches), units_axis=-1, mask=masks[:-1])
    with pytest.raises(ValueError, match="units_axis"), pytest.warns(match="units_axis"):
        metrics.sparseness(np.nan_to_num(batch) for batch in batches)


@pytest.mark.parametrize("pool", [None, "mean"])
def test_the_hook_takes_a_mask_for_each_batch(pool):
    batches, masks, sequences = padded()
    live, layer = metrics.Accumulator(units_axis=-1, pool=pool), torch.nn.Identity()
    layer.register_forward_hook(live.hook)
    for batch, mask in zip(batches, masks, strict=True):
        live.mask = torch.tensor(mask).long()
        layer({"last_hidden_state": torch.tensor(batch)})
    expected = np.array([rows.mean(0) for rows in sequences]) if pool else np.concatenate(sequences)
    found = pickle.loads(pickle.dumps(live)).sparseness()["population"]["values"]
    assert found == pytest.approx(metrics.sparseness(expected)["population"]["values"])
    with pytest.raises(ValueError, match="no mask"):
        layer(torch.ones(2, 3, 12))


def test_a_label_for_each_sequence_keeps_its_tokens_in_one_fold():
    batches, masks, sequences = padded(lengths=(12,) * 4)
    states, mask = np.concatenate(batches), np.concatenate(masks)
    labels = np.random.default_rng(2).integers(2, size=40)
    whole = metrics.lda(states, labels, units_axis=-1, mask=mask)
    leaky = metrics.lda(states, labels, units_axis=-1, mask=mask, folds_by="rows")
    assert whole["interval"][0] < 0.55 and whole["accuracy"] < leaky["accuracy"] - 0.1
    of_tokens = np.repeat(labels[:, None], 12, 1)
    assert metrics.lda(states, of_tokens, units_axis=-1, mask=mask)["accuracy"] == whole["accuracy"]
    pairs = iter(zip(batches, np.split(labels, 4), strict=True))
    assert metrics.lda(pairs, units_axis=-1, mask=masks)["accuracy"] == whole["accuracy"]
    halves = states[:20], labels[:20], states[20:], labels[20:]
    tested = metrics.lda(*halves, units_axis=-1, mask=mask[:20], test_mask=mask[20:])
    assert len(tested["predictions"]) == mask[20:].sum()


def test_a_list_is_batches_and_flattening_names_the_keyword():
    values = np.random.default_rng(3).random((60, 12))
    with pytest.warns(match="joined the 3 arrays"):
        assert figures(np.split(values, 3)) == pytest.approx(figures(values))
    with pytest.warns(match="units_axis"):
        assert figures(values.reshape(60, 3, 4)) == pytest.approx(figures(values))
    with pytest.raises(ValueError, match="units_axis"):
        metrics.sparseness(values[None])


def test_xarray_names_its_axes():
    values = np.random.default_rng(4).random((12, 60))
    array = xr.DataArray(values, dims=["unit_id", "frame"])
    assert figures(array) == pytest.approx(figures(values.T))
    assert figures(array, units_axis="frame") == pytest.approx(figures(values, transpose=False))
    assert antihebb.PCA(n_components=2).fit(array).n_features_in_ == 12


@pytest.mark.parametrize("held", [10, 10_000])
def test_h5py_labels_its_axes(tmp_path, monkeypatch, held):
    values = np.random.default_rng(7).random((12, 60))
    monkeypatch.setattr(_rows, "HELD", held)
    monkeypatch.setattr("antihebb._axes.BLOCK", 100)
    with h5py.File(tmp_path / "x.h5", "w") as file:
        array = file.create_dataset("x", data=values)
        array.dims[0].label, array.dims[1].label = "neuron", "time"
        assert figures(array) == pytest.approx(figures(values.T))
        assert figures(array, transpose=False) == pytest.approx(figures(values, transpose=False))


class Exported:
    """A frame of a library that only offers Arrow's stream."""

    def __init__(self, frame):
        self.__arrow_c_stream__ = pa.table(frame).__arrow_c_stream__


@pytest.mark.parametrize(
    "convert",
    [pa.table, pa.record_batch, pl.DataFrame, pl.LazyFrame, lambda frame: dd.from_pandas(frame, 3), Exported],
)
def test_every_arrow_frame_is_read_as_a_pandas_one(convert):
    values = np.random.default_rng(5).random((40, 6))
    frame = pd.DataFrame(values, columns=[f"u{unit}" for unit in range(6)]).assign(time=np.arange(40) / 8)
    with pytest.warns(match='"time"'):
        assert figures(convert(frame)) == pytest.approx(figures(values))
        assert antihebb.PCA(n_components=2).fit(convert(frame)).n_features_in_ == 6


@pytest.mark.parametrize("convert", [pd.DataFrame, pa.table, pl.DataFrame])
def test_lists_of_ids_are_no_units(convert):
    rng = np.random.default_rng(6)
    values = rng.random((40, 6))
    frame = convert({"input_ids": rng.integers(999, size=(40, 3)).tolist(), "embedding": values.tolist()})
    with pytest.warns(match="input_ids"):
        assert figures(frame) == pytest.approx(figures(values))
