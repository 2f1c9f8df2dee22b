"""The readers against the formats' own libraries: the same values, or a refusal by name."""

import itertools
import json
import subprocess
from datetime import UTC, datetime

import h5py
import hdf5plugin
import numpy as np
import pynwb
import pytest
import tifffile
from PIL import Image, ImageOps
from scipy import io, sparse

LUMA = np.array([0.299, 0.587, 0.114])


@pytest.fixture
def agrees(antihebb, tmp_path):
    """Checks every value through its row's and column's norms, or a refusal for one of `excuses`."""

    def check(name, expected, note, excuses=(), tolerance=1e-9):
        expected = np.asarray(expected, float)
        done = subprocess.run([antihebb.program, "inspect", name, "--json"], capture_output=True, text=True)
        if done.returncode:
            assert done.returncode == 1 and any(word in done.stderr for word in excuses), (note, done.stderr)
            return False
        found = json.loads(done.stdout)
        assert found["shape"] == list(expected.shape), note
        # Codes times the identity rebuild the inputs without error only if each value is in its place.
        flat = expected.reshape(len(expected), -1)
        np.save(tmp_path / "expected.npy", flat)
        np.save(tmp_path / "identity.npy", np.eye(flat.shape[1]))
        flags = ["--inputs", tmp_path / "expected.npy", "--fields", tmp_path / "identity.npy", "--json"]
        assert json.loads(antihebb("metrics", "reconstruction", name, *flags).stdout)["error"] <= tolerance, (
            note
        )
        assert found["sum"] == pytest.approx(expected.sum(), rel=tolerance**0.5, abs=1e-4), note
        return True

    return check


FILTERS = [
    {},
    {"compression": "gzip", "shuffle": True},
    {"compression": "lzf"},
    {"compression": "lzf", "shuffle": True, "fletcher32": True},
    {"fletcher32": True},
    {"compression": "szip"},
    {"scaleoffset": 2},
    dict(hdf5plugin.LZ4()),
    dict(hdf5plugin.Zstd()),
]


def test_hdf5_layouts_indexes_filters_and_types(agrees, tmp_path):
    rng, read = np.random.default_rng(0), 0
    for case in range(400):
        shape = tuple(rng.integers(2, [[3000], [60, 20], [9, 7, 5]][case % 3]).tolist())
        dtype = str(rng.choice(["u1", "<i2", ">i2", "<u4", ">i8", "<f2", "<f4", ">f4", "<f8"]))
        options = {"fillvalue": 3} if rng.random() < 0.5 else {}
        if rng.random() < 0.9:
            options["chunks"] = tuple(int(rng.integers(1, 1 + rng.choice([2, length]))) for length in shape)
            options["maxshape"] = tuple(
                [length, length, 2 * length + 1, None][rng.integers(4)] for length in shape
            )
            options |= FILTERS[rng.integers(len(FILTERS))] if rng.random() < 0.7 else {}
        if "scaleoffset" in options:
            options["scaleoffset"] = 2 if "f" in dtype else 0
        plist = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        if rng.random() < 0.3:
            plist.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
            if "chunks" not in options and np.prod(shape) < 3000:
                plist.set_layout(h5py.h5d.COMPACT)
        path, version = tmp_path / "a.h5", str(rng.choice(["earliest", "v110", "latest", "latest"]))
        try:
            with h5py.File(path, "w", libver=version, userblock_size=[0, 512][case % 2]) as file:
                data = file.create_dataset("x", shape, dtype, dcpl=plist, **options)
                written = slice(None, shape[0] if rng.random() < 0.7 else shape[0] // 2)
                data[written] = (rng.integers(1, 30, shape) * rng.choice([1, 1.25]))[written]
            with h5py.File(path) as file:
                expected = file["x"][:]
        except (ValueError, TypeError, OSError):
            continue
        excuses = ["filter 32015"] + ["cannot decode"] * (
            options.get("compression") == "szip" or "scaleoffset" in options
        )
        read += agrees(path, expected, (shape, dtype, version, options), excuses)
    assert read > 300


@pytest.mark.parametrize("version, members", list(itertools.product(["earliest", "latest"], [0, 40])))
def test_hdf5_links_hide_nothing(antihebb, agrees, tmp_path, version, members):
    values, path = np.arange(6.0).reshape(2, 3), tmp_path / "a.h5"
    with h5py.File(path, "w", libver=version) as file:
        file["z/x"], file["type"] = values, np.dtype("f4")
        file.update({"a": h5py.SoftLink("/z"), "b": h5py.SoftLink("/none"), "c": h5py.SoftLink("/z/x")})
        file.update({f"z/loop{index}": h5py.SoftLink("/z") for index in range(members)})
        file.create_virtual_dataset("v", h5py.VirtualLayout((2, 3), "f8"))
    for name in ["", ":z/x", ":a/x", ":c"]:
        agrees(f"{path}{name}", values, name)
    assert "virtual" in antihebb("inspect", f"{path}:v", code=1).stderr


def test_nwb_gives_the_values_in_their_units(agrees, tmp_path):
    file = pynwb.NWBFile("a session", "one", datetime(2020, 1, 1, tzinfo=UTC))
    stored = np.arange(12, dtype="i2").reshape(4, 3)
    series = pynwb.TimeSeries(name="rates", data=stored, unit="V", rate=1.0, conversion=0.25, offset=-1.0)
    file.add_acquisition(series)
    with pynwb.NWBHDF5IO(tmp_path / "a.nwb", "w") as out:
        out.write(file)
    agrees(f"{tmp_path}/a.nwb:acquisition/rates/data", series.get_data_in_units(), "nwb")


def test_matrix_market_of_every_symmetry(agrees, tmp_path):
    half = np.tril(np.arange(1.0, 17).reshape(4, 4), -1)
    for values, dress in itertools.product(
        [half, half + half.T + np.eye(4), half - half.T], [np.array, sparse.coo_array]
    ):
        io.mmwrite(tmp_path / "a.mtx", dress(values))
        agrees(tmp_path / "a.mtx", values, (tmp_path / "a.mtx").read_text())


def test_tiff_types_stacks_tiles_and_compressions(agrees, tmp_path):
    rng, path, read = np.random.default_rng(1), tmp_path / "a.tif", 0
    for _ in range(200):
        dtype, pages = (
            np.dtype(rng.choice(["u1", "u2", "i1", "i2", "u4", "i4", "f2", "f4", "f8"])),
            rng.integers(1, 4),
        )
        is_colour, is_planar = rng.random() < 0.3, rng.random() < 0.5
        values = rng.integers(1, 120, (pages, *rng.integers(5, 25, 2), *[3] * is_colour)).astype(dtype)
        options = {
            "photometric": "rgb" if is_colour else "minisblack",
            "byteorder": str(rng.choice(["<", ">"])),
        }
        stored = values
        if dtype.name in ("uint8", "uint16", "float32") and not is_colour and rng.random() < 0.5:
            options |= {"imagej": True, "truncate": bool(rng.random() < 0.6)}
        else:
            options |= {
                "bigtiff": bool(rng.random() < 0.4),
                "compression": rng.choice([None, "zlib", "lzw", "packbits", "zstd"]),
            }
            options |= {"tile": (16, 16)} if rng.random() < 0.4 else {"rowsperstrip": 4}
            options |= {"predictor": options["compression"] in ("zlib", "lzw") and bool(rng.random() < 0.5)}
            if is_colour and is_planar:
                stored, options["planarconfig"] = np.moveaxis(values, -1, 1), "separate"
                # With tifffile's description, such a stack is what it makes of any movie with three channels.
                options |= {"metadata": None} if pages > 1 and dtype.itemsize > 1 else {}
        tifffile.imwrite(path, stored, **options)
        expected = values @ LUMA if is_colour else values.astype(float)
        expected /= np.iinfo(dtype).max if dtype.name in ("uint8", "uint16") else 1
        excuses = ["kind of TIFF"] * (options.get("compression") == "zstd")
        excuses += ["LZW tiles"] * (options.get("compression") == "lzw" and "tile" in options)
        excuses += ["tiles for each colour"] * ("planarconfig" in options and "tile" in options)
        read += agrees(path, expected[0] if pages == 1 else expected, (dtype, values.shape, options), excuses)
    assert read > 150


def test_pictures_look_as_in_pillow(agrees, tmp_path):
    colour = Image.fromarray(np.random.default_rng(2).integers(0, 256, (3, 4, 3), "u1")).resize((13, 9))
    modes = {"tif": "1 L LA P RGB RGBA CMYK", "png": "1 L LA P RGB RGBA", "jpg": "L RGB"}
    for ending, names in modes.items():
        for mode, orientation in [
            *((mode, 1) for mode in names.split()),
            *(("L", turn) for turn in range(2, 9)),
        ]:
            path, exif = tmp_path / f"a.{ending}", Image.Exif()
            exif[0x0112] = orientation
            colour.convert(mode).save(path, exif=exif)
            with open(path, "rb") as file:
                expected = np.asarray(ImageOps.exif_transpose(Image.open(file)).convert("RGB")) @ LUMA / 255
            agrees(path, expected, (ending, mode, orientation), tolerance=1e-4)
