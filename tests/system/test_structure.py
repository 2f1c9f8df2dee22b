"""Axes, channels and containers, on seeded sweeps of the layouts that torch, pyarrow and tifffile write."""

import argparse
import collections
import decimal
import itertools
import json

import h5py
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import tifffile
import torch
import xarray as xr
from PIL import Image
from pyarrow import feather, parquet


def arranged(values, axis, mask=None, pool=None):
    """Samples x units, by NumPy."""
    values = np.moveaxis(values, axis, -1)
    sequences = values.reshape(len(values), -1, values.shape[-1])
    kept = np.ones(sequences.shape[:2], bool) if mask is None else mask.reshape(sequences.shape[:2])
    if pool is None:
        return sequences[kept]
    return np.array(
        [getattr(rows[own], pool)(0) for rows, own in zip(sequences, kept, strict=True) if own.any()]
    )


def save(path, values):
    match path.suffix:
        case ".pt":
            torch.save({"x": torch.tensor(values)}, path)
        case ".npy":
            np.save(path, np.asfortranarray(values))
        case ".h5":
            with h5py.File(path, "w") as file:
                file.create_dataset("x", data=values, chunks=(2,) * values.ndim, compression="gzip")
        case ".parquet":
            parquet.write_table(pa.table({"x": pa.array(values.tolist())}), path, row_group_size=3)


def test_any_axis_mask_and_pooling_in_any_format(gives, tmp_path):
    rng = np.random.default_rng(0)
    for ending, pool, is_masked in itertools.product(
        ["pt", "npy", "h5", "parquet"], [None, "mean", "max"], [0, 1]
    ):
        values = rng.normal(size=rng.integers(4, 8, rng.integers(3, 5)))
        axis = int(rng.integers(-values.ndim, values.ndim))
        save(tmp_path / f"x.{ending}", values)
        mask = rng.random(np.delete(values.shape, axis)) < 0.6 if is_masked else None
        np.save(tmp_path / "mask.npy", mask if is_masked else 0)
        flags = [
            "--units-axis",
            axis,
            *["--pool", pool] * bool(pool),
            *["--mask", tmp_path / "mask.npy"] * is_masked,
        ]
        gives(tmp_path / f"x.{ending}", arranged(values, axis, mask, pool), *flags)


@pytest.fixture
def padded(tmp_path):
    """Batches of unequal lengths, whose padding is NaN. Each sequence has a class and an offset."""
    rng = np.random.default_rng(1)
    (tmp_path / "batches").mkdir()
    sequences = []
    for number, longest in enumerate([9, 14, 6, 11]):
        mask = np.arange(longest) < rng.integers(3, longest + 1, (10, 1))
        states = rng.normal(size=(10, longest, 12)) + 3 * rng.normal(size=(10, 1, 12))
        sequences += [rows[kept] for rows, kept in zip(states, mask, strict=True)]
        states[~mask] = np.nan
        batch = {"states": states, "attention_mask": mask.astype(int), "label": rng.integers(2, size=10)}
        torch.save(
            {key: torch.tensor(own) for key, own in batch.items()}, tmp_path / f"batches/{8 + number}.pt"
        )
    folder = tmp_path / "batches"
    return sequences, [f"{folder}:states", "--units-axis", "-1", "--mask", f"{folder}:attention_mask"]


def test_padded_shards_are_measured_learned_and_encoded(antihebb, gives, padded, tmp_path):
    sequences, (name, *flags) = padded
    gives(name, np.concatenate(sequences), *flags)
    gives(name, [rows.mean(0) for rows in sequences], *flags, "--pool", "mean")
    np.save(tmp_path / "tokens.npy", np.concatenate(sequences))
    codes = []
    for number, source in enumerate([[tmp_path / "tokens.npy"], [name, *flags, "--in-memory", "1"]]):
        model, out = tmp_path / f"{number}.safetensors", tmp_path / f"{number}.npy"
        antihebb("train", "softhebb", "--samples", "500", "--out", model, "--input", *source)
        antihebb("encode", model, *source, "--out", out)
        codes.append(np.load(out))
    np.testing.assert_array_equal(*codes)


def test_the_tokens_of_a_sequence_stay_in_one_fold(antihebb, padded):
    _, (name, *flags) = padded
    args = ["metrics", "lda", "--train", name, "--train-labels", name.replace(":states", ":label"), *flags]
    whole, leaky = (
        json.loads(antihebb(*args, *more, "--json").stdout) for more in [[], ["--folds-by", "rows"]]
    )
    # The labels are random, so only a leak tells them.
    assert whole["interval"][0] < 0.55 and whole["accuracy"] < leaky["accuracy"] - 0.1
    found = json.loads(antihebb("inspect", name, *flags, "--json").stdout)
    assert found["groups"] == [{"name": "sequence", "count": 40}]
    assert [axis["role"] for axis in found["axes"]] == ["samples", "samples", "units"]


def test_what_the_axes_leave_in_doubt_names_the_flag(antihebb, gives, tmp_path):
    values = np.random.default_rng(2).random((20, 6, 12))
    np.save(tmp_path / "tokens.npy", values)
    assert "--units-axis" in antihebb("metrics", "sparseness", tmp_path / "tokens.npy").stderr
    assert not antihebb("metrics", "sparseness", tmp_path / "tokens.npy", "--no-transpose").stderr
    np.save(tmp_path / "one.npy", values[:1])
    assert "--units-axis" in antihebb("metrics", "sparseness", tmp_path / "one.npy", code=1).stderr
    np.save(tmp_path / "mask.npy", np.ones((6, 20)))
    flags = ["--units-axis", "-1", "--mask", tmp_path / "mask.npy"]
    assert "shape" in antihebb("metrics", "sparseness", tmp_path / "tokens.npy", *flags, code=1).stderr
    for number, vector in enumerate(values[:, 0]):
        np.save(tmp_path / f"vector{number}.npy", vector)
    assert "--units-axis 0" in antihebb("metrics", "sparseness", tmp_path / "vector*", code=1).stderr
    gives(tmp_path / "vector*", values[:, 0], "--units-axis", "0")


def test_xarray_names_its_axes(antihebb, gives, tmp_path):
    values = np.random.default_rng(3).random((5, 30, 4))
    names = {"unit_id": list("abcde")}
    array = xr.DataArray(
        values, dims=["unit_id", "frame", "trial"], coords=names | {"depth": ("unit_id", range(5))}
    )
    array.rename("C").to_netcdf(tmp_path / "x.nc", engine="h5netcdf")
    gives(tmp_path / "x.nc", arranged(values, 0))
    gives(tmp_path / "x.nc", arranged(values, 2), "--units-axis", "trial")
    found = json.loads(antihebb("inspect", tmp_path / "x.nc", "--json").stdout)
    assert (found["names"], found["groups"]) == (list("abcde"), [{"name": "trial", "count": 4}])


Pair = collections.namedtuple("Pair", "first second")


class Output(collections.OrderedDict):
    """As the outputs of Hugging Face's models are."""


@pytest.mark.parametrize("is_zip, protocol", [(True, 2), (True, 5), (False, 2)])
def test_no_neighbour_blocks_a_tensor(gives, tmp_path, is_zip, protocol):
    acts = torch.randn(30, 7, generator=torch.Generator().manual_seed(0))
    layer = torch.nn.Linear(2, 2)
    schedule = torch.optim.lr_scheduler.MultiStepLR(torch.optim.Adam(layer.parameters()), [1, 2])
    others = [
        np.arange(5),
        np.float32(1),
        layer,
        schedule.state_dict(),
        torch.device("cpu"),
        {1, 2},
        tmp_path,
    ]
    others += [
        torch.eye(2).to_sparse(),
        torch.ones(2, dtype=torch.cfloat),
        torch.float16,
        10**40,
        b"x",
        range(3),
    ]
    others += [pd.DataFrame({"a": [1]}), bytearray(2), frozenset([1]), torch.Generator().get_state(), 1j]
    held = {
        "defaults.fc": collections.defaultdict(list, fc=list(acts.split(8))),
        "output.states": Output(states=acts),
        "spaced.acts": argparse.Namespace(acts=acts),
        "pair.1": Pair(0, acts),
        "vectors": list(acts),
    }
    everything = {"others": others, "acts": acts} | {name.split(".")[0]: own for name, own in held.items()}
    torch.save(everything, tmp_path / "x.pt", pickle_protocol=protocol, _use_new_zipfile_serialization=is_zip)
    for name in ["acts", *held]:
        gives(f"{tmp_path}/x.pt:{name}", acts)


def test_the_output_of_a_tokenizer_gives_its_mask_by_its_key(antihebb, gives, tmp_path):
    states = np.random.default_rng(12).random((8, 5, 6))
    mask = np.arange(5) < np.arange(8)[:, None] % 4 + 2
    np.save(tmp_path / "states.npy", states)
    tokens = collections.UserDict(input_ids=torch.ones(8, 5), attention_mask=torch.tensor(mask))
    torch.save(tokens, tmp_path / "tokens.pt")
    assert "attention_mask" in antihebb("inspect", tmp_path / "tokens.pt").stdout
    flags = ["--units-axis", "-1", "--mask", f"{tmp_path}/tokens.pt:attention_mask"]
    gives(tmp_path / "states.npy", states[mask], *flags)


@pytest.mark.parametrize("write", [parquet.write_table, feather.write_feather])
def test_arrow_types_say_what_is_a_unit(antihebb, gives, tmp_path, write):
    rng, path = np.random.default_rng(4), tmp_path / "x"
    values = rng.integers(1, 9999, (24, 4)) / 1000
    kinds = [pa.decimal32(6, 3), pa.decimal64(12, 3), pa.decimal128(12, 3), pa.decimal256(50, 3)]
    columns = {
        f"u{at}": pa.array([decimal.Decimal(str(own)) for own in values[:, at]], kinds[at]) for at in range(4)
    }
    write(pa.table(columns | {"when": pa.array(np.arange(24) * 250, pa.duration("ms"))}), path)
    gives(path, values)
    assert json.loads(antihebb("inspect", path, "--json").stdout)["time"]["step"] == 0.25

    ids = rng.integers(30000, size=(24, 5)).tolist()
    write(pa.table({"input_ids": ids, "early": (2 * values).tolist(), "late": values.tolist()}), path)
    gives(f"{path}:late", values)
    gives(path, np.c_[2 * values, values])

    maps = rng.random((24, 3, 4), np.float32)
    write(pa.table({"id": range(24), "h": pa.FixedShapeTensorArray.from_numpy_ndarray(maps)}), path)
    gives(path, maps)
    gives(path, arranged(maps, 1), "--units-axis", "1")

    sequences = [rng.random((length, 6)) for length in rng.integers(1, 9, 24)]
    write(pa.table({"text": ["a"] * 24, "h": [rows.tolist() for rows in sequences]}), path)
    assert "--units-axis -1" in antihebb("metrics", "sparseness", path, code=1).stderr
    gives(path, np.concatenate(sequences), "--units-axis", "-1")
    gives(path, [rows.max(0) for rows in sequences], "--units-axis", "-1", "--pool", "max")


def test_a_partitioned_folder_is_one_table(antihebb, gives, tmp_path):
    frame = pd.DataFrame(np.random.default_rng(5).random((120, 4)), columns=list("abcd"))
    frame.assign(session=np.arange(120) // 10).to_parquet(tmp_path / "hive", partition_cols=["session"])
    frame[:0].to_parquet(tmp_path / f"hive/session=3/{'0' * 32}-0.parquet")
    (tmp_path / "hive/_SUCCESS").touch()
    gives(tmp_path / "hive", frame)
    assert json.loads(antihebb("inspect", tmp_path / "hive", "--json").stdout)["groups"][0]["count"] == 12


def test_hyperstacks_in_every_order(antihebb, gives, tmp_path):
    rng, path = np.random.default_rng(6), tmp_path / "x.tif"
    orders = ["TCYX", "CTYX", "TZYX", "ZTYX", "TZCYX", "TCZYX", "CZTYX", "ZCTYX"]
    for axes, kind in itertools.product(orders, ["ome", "imagej", "shaped"]):
        if kind == "imagej" and axes not in ("TCYX", "TZYX", "TZCYX"):
            continue
        lengths = {"T": 7, "Z": 2, "C": int(rng.integers(2, 5)), "Y": 5, "X": 6}
        movie = rng.integers(60000, size=[lengths[letter] for letter in axes], dtype="u2")
        options = {"ome": kind == "ome", "imagej": kind == "imagej", "byteorder": str(rng.choice(["<", ">"]))}
        options |= {"compression": "zlib"} if rng.random() < 0.5 else {"truncate": kind != "ome"}
        tifffile.imwrite(path, movie, photometric="minisblack", metadata={"axes": axes}, **options)
        with tifffile.TiffFile(path) as file:
            read = xr.DataArray(file.asarray() / 65535, dims=list(file.series[0].axes)).transpose("T", ...)
        if "C" not in axes:
            gives(path, read)
            continue
        assert "--channel" in antihebb("metrics", "sparseness", path, code=1).stderr
        channel = int(rng.integers(lengths["C"]))
        gives(path, read.isel(C=channel), "--channel", channel + 1)


def test_three_channels_that_tifffile_stores_as_colours_are_not_mixed(antihebb, gives, tmp_path):
    movie, path = np.random.default_rng(11).random((9, 3, 5, 6), np.float32), tmp_path / "x.tif"
    tifffile.imwrite(path, movie, photometric="rgb", planarconfig="separate")
    assert "--channel" in antihebb("metrics", "sparseness", path, code=1).stderr
    gives(path, movie[:, 2], "--channel", "3")
    gives(path, movie, "--colour")


def test_ome_images_are_chosen_by_name(antihebb, gives, tmp_path):
    movies = np.random.default_rng(7).random((2, 8, 5, 6), np.float32)
    with tifffile.TiffWriter(tmp_path / "x.ome.tif") as file:
        for name, movie in zip(["left", "right"], movies, strict=True):
            file.write(movie, metadata={"axes": "TYX", "Name": name, "TimeIncrement": 0.5})
    assert "right" in antihebb("metrics", "sparseness", tmp_path / "x.ome.tif", code=1).stderr
    gives(f"{tmp_path}/x.ome.tif:right", movies[1])
    assert (
        json.loads(antihebb("inspect", f"{tmp_path}/x.ome.tif:left", "--json").stdout)["time"]["step"] == 0.5
    )


@pytest.mark.parametrize("slices, flyback, first", [(1, 0, 1), (3, 1, 1), (3, 1, 7)])
def test_scanimage_channels_and_volumes(gives, tmp_path, slices, flyback, first):
    frames = np.random.default_rng(8).integers(-900, 900, (40, 2, 5, 6), dtype="i2")
    settings = {
        "hChannels.channelSave": "[1;3]",
        "hFastZ.enable": str(slices > 1).lower(),
        "hStackManager.actualNumSlices": slices,
        "hStackManager.numFramesPerVolumeWithFlyback": slices + flyback,
    }
    software = "\n".join(f"SI.{key} = {value}" for key, value in settings.items())
    with tifffile.TiffWriter(tmp_path / "x.tif", bigtiff=True) as file:
        for number, page in enumerate(frames[first - 1 :].reshape(-1, 5, 6)):
            file.write(
                page, software=software, description=f"frameNumbers = {first + number // 2}", metadata=None
            )
    volumes = frames[:, 1].reshape(-1, slices + flyback, 5, 6)[
        -((1 - first) // (slices + flyback)) :, :slices
    ]
    gives(tmp_path / "x.tif", volumes, "--channel", "2")


def test_stored_values_are_measured_and_appended_chunks_are_frames(gives, tmp_path):
    rng, path = np.random.default_rng(9), tmp_path / "x.tif"
    movie = rng.integers(256, size=(23, 5, 6), dtype="u1")
    colours = rng.integers(65536, size=(3, 256), dtype="u2")
    for options in [{"photometric": "miniswhite"}, {"photometric": "palette", "colormap": colours}]:
        tifffile.imwrite(path, movie, **options)
        gives(path, tifffile.imread(path) / 255)
    path.unlink()
    for part, is_planar in zip(np.split(movie, [10, 13, 14, 18]), [0, 1, 0, 1, 0], strict=True):
        as_colour = {"photometric": "rgb", "planarconfig": "separate"} if is_planar else {}
        tifffile.imwrite(path, part.squeeze(), append=True, **as_colour)
    gives(path, movie / 255)

    (tmp_path / "frames").mkdir()
    (tmp_path / "shown").mkdir()
    for number, frame in enumerate(movie):
        stale = "ImageJ=1.53\nimages=900\nslices=900"
        tifffile.imwrite(tmp_path / f"frames/frame{number}.tif", frame, description=stale, metadata=None)
        picture = Image.fromarray(frame).convert("P")
        picture.putpalette([level for index in range(256) for level in (index, 255 - index, 0)])
        picture.save(tmp_path / f"shown/frame{number}.png")
    gives(tmp_path / "frames", movie / 255)
    gives(tmp_path / "shown", movie / 255)


def test_a_folder_of_two_families_is_refused_unless_joined(antihebb, gives, tmp_path):
    values = np.random.default_rng(10).random((4, 9, 5))
    (tmp_path / "acts").mkdir()
    for part, (layer, batch) in zip(values, itertools.product([3, 10], [9, 10]), strict=True):
        np.save(tmp_path / f"acts/layer_{layer}_{batch}.npy", part)
    assert "families" in antihebb("metrics", "sparseness", tmp_path / "acts", code=1).stderr
    gives(tmp_path / "acts/layer_10_*", values[2:].reshape(-1, 5))
    gives(tmp_path / "acts", values.reshape(-1, 5), "--join")


@pytest.mark.parametrize(
    "name, is_refused",
    [
        ("stack_t{frame:03}_c{other:03}.tif", True),
        ("stack_t{frame:03}_z{other:03}.tif", True),
        ("C{other}-stack{frame:04}.tif", True),
        ("exp_w{other}_t{frame}.TIF", True),
        ("img_{frame:09}_{stain}_000.tif", True),
        ("{stain}/frame{frame}.tif", True),
        ("L{other}_batch{frame}.npy", True),
        ("trial{other}_frame{frame}.tif", False),
        ("GFP_c1_z{other}{frame:02}.tif", False),
        ("c{other}/img_{frame}.png", False),
        ("rank{other}_batch{frame}.npy", False),
    ],
)
def test_files_of_other_channels_planes_or_layers_are_not_joined(antihebb, gives, tmp_path, name, is_refused):
    frames = np.random.default_rng(13).integers(256, size=(24, 5, 6), dtype="u1")
    for pixels, (other, frame) in zip(frames, itertools.product([1, 2], range(12)), strict=True):
        path = tmp_path / name.format(other=other, frame=frame, stain=["GFP", "RFP"][other - 1])
        path.parent.mkdir(exist_ok=True)
        if path.suffix == ".npy":
            np.save(path, pixels.reshape(1, -1))
        else:
            Image.fromarray(pixels).save(path)
    if is_refused:
        assert "families" in antihebb("metrics", "sparseness", tmp_path, code=1).stderr
    else:
        gives(tmp_path, frames)
