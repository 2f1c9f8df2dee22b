"""Remake the files that the readers' tests open, with the programs that users save them with.

Each holds the numbers 0 to 11 as 3 x 4, unless its name says otherwise.
"""

import gzip
import io
from datetime import UTC, datetime
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pyarrow as pa
import pynwb
import tifffile
import torch
import xlwt
from PIL import Image
from pyarrow import feather, parquet
from safetensors.numpy import save_file
from scipy import io as matlab
from scipy import sparse

FOLDER = Path(__file__).resolve().parents[1] / "crates/data/tests/fixtures/files"
GRID = np.arange(12.0).reshape(3, 4)
CUBE = GRID.reshape(3, 2, 2)
WORDS = ["é", "b", "é"]


def numpy_files() -> None:
    types = ["i1", "u1", "<i2", ">u2", ">i4", "<u4", "<i8", ">u8", "<f2", ">f2", ">f4", "<f8", "<f16"]
    arrays = {name.replace("<", "l").replace(">", "b"): GRID.astype(name) for name in types}
    arrays |= {"fortran": np.asfortranarray(GRID), "cube": np.asfortranarray(CUBE)}
    np.savez_compressed(FOLDER / "types.npz", allow_pickle=False, **arrays)
    odd = {"complex": GRID * 1j, "objects": GRID.astype(object), "records": np.zeros(2, "i4,f4")}
    odd |= {"words": np.array(WORDS), "bits": GRID > 5, "holes": np.where(GRID == 6, np.nan, GRID)}
    np.savez(FOLDER / "odd.npz", allow_pickle=True, **odd)
    np.save(FOLDER / "grid.npy", GRID.astype("f4"))
    (FOLDER / "grid.npy.gz").write_bytes(gzip.compress((FOLDER / "grid.npy").read_bytes(), mtime=0))


def matlab_files() -> None:
    basic = {"grid": GRID, "sparse": sparse.csc_array(GRID), "note": "words"}
    matlab.savemat(FOLDER / "v4.mat", basic, format="4")
    cells = np.zeros(3, [("nx", "O"), ("ny", "O")])
    cells["nx"], cells["ny"] = [0.0, 4.0, 8.0], [1.0, 5.0, 9.0]
    more = {"whole": GRID.astype("i4"), "cube": CUBE, "db": {"inner": {"grid": GRID}}, "cells": cells}
    more |= {"words": np.array(WORDS, object), "complex": GRID * 1j, "bits": GRID > 5}
    matlab.savemat(FOLDER / "v5.mat", basic | more)
    matlab.savemat(FOLDER / "v7.mat", basic | more, do_compression=True)
    with h5py.File(FOLDER / "v73.mat", "w", userblock_size=512) as file:
        for name, array in {"grid": GRID, "cube": CUBE, "db/grid": GRID}.items():
            file.create_dataset(name, data=array.T).attrs["MATLAB_class"] = np.bytes_("double")
        packed, group = sparse.csc_array(GRID), file.create_group("sparse")
        group.attrs["MATLAB_sparse"] = np.uint64(3)
        group.update(data=packed.data, ir=packed.indices.astype("u8"), jc=packed.indptr.astype("u8"))
    with open(FOLDER / "v73.mat", "r+b") as header:
        header.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def other_arrays() -> None:
    with h5py.File(FOLDER / "data.h5", "w") as file:
        file.create_dataset(
            "run/grid", data=GRID.astype(">f4"), chunks=(2, 3), compression="gzip", shuffle=True
        )
        file.update({"half": GRID.astype("f2"), "bits": GRID > 5, "words": WORDS, "run/loop": file["run"]})
    tensors = {"grid": GRID.astype("f2"), "brain": (GRID.astype("f4").view("u4") >> 16).astype("u2")}
    save_file(tensors, FOLDER / "model.safetensors")
    # NumPy has no bfloat16, so its bits were saved as integers.
    saved = (FOLDER / "model.safetensors").read_bytes()
    header = saved[8:-48].replace(b'"U16"', b'"BF16"')
    (FOLDER / "model.safetensors").write_bytes(len(header).to_bytes(8, "little") + header + saved[-48:])
    with pd.ExcelWriter(FOLDER / "book.xlsx") as book:
        pd.DataFrame(GRID).to_excel(book, sheet_name="pandas")
        pd.DataFrame(GRID, columns=list("abcd")).to_excel(
            book, sheet_name="offset", index=False, startrow=2, startcol=1
        )


def awkward_files() -> None:
    """Files that a plain reading gets wrong."""
    with h5py.File(FOLDER / "awkward.h5", "w", libver="latest") as file:
        file.create_dataset("roomy", data=GRID, chunks=(1, 4), maxshape=(3, 8))
        file.create_dataset("real/lzf", data=np.tile(GRID, (50, 1)), compression="lzf")
        file.update(
            {"real/grid": GRID, "alias": h5py.SoftLink("/real"), "far": h5py.ExternalLink("b.h5", "/x")}
        )
        layout = h5py.VirtualLayout(GRID.shape, "f8")
        layout[:] = h5py.VirtualSource(".", "real/grid", GRID.shape)
        file.create_virtual_dataset("virtual", layout)
        series = file.create_dataset("series/data", data=((GRID + 4) / [0.5, 0.25, 0.5, 0.125]).astype("i2"))
        series.attrs.update(conversion=0.5, offset=-4.0)
        file["series/channel_conversion"] = [1.0, 0.5, 1.0, 0.25]
    for kind in ["csr", "csc", "coo"]:
        sparse.save_npz(FOLDER / f"{kind}.npz", sparse.coo_array(GRID).asformat(kind))
    matlab.mmwrite(FOLDER / "sparse.mtx", sparse.coo_array(GRID))
    matlab.mmwrite(FOLDER / "dense.mtx", GRID)
    pd.DataFrame(GRID, columns=list("abcd")).to_json(FOLDER / "records.json", orient="records")
    book = xlwt.Workbook()
    book.add_sheet("notes").write(0, 0, "Only words")
    sheet = book.add_sheet("rates")
    for (row, column), value in np.ndenumerate(GRID):
        sheet.write(row + 1, column, value)
    for column, name in enumerate("abcd"):
        sheet.write(0, column, name)
    book.save(FOLDER / "book.xls")
    pd.DataFrame({"a": [1, 2], "b": ["=A2*2", "=A3*2"]}).to_excel(FOLDER / "formulas.xlsx", index=False)
    tifffile.imwrite(FOLDER / "int16.tif", GRID.astype("i2"), bigtiff=True, photometric="minisblack")
    tifffile.imwrite(FOLDER / "imagej.tif", CUBE.astype("f4"), imagej=True, truncate=True)


def torch_files() -> None:
    grid = torch.tensor(GRID)
    wide = torch.full((7, 9), -1.0)
    wide[1::2, 1::2] = grid
    kinds = ["float16", "bfloat16", "float32", "float64", "int8", "uint8", "int16", "int32", "int64"]
    state: dict[str, object] = {kind: grid.to(getattr(torch, kind)) for kind in kinds}
    state |= {
        "turned": grid.T.contiguous().T,
        "view": wide[1::2, 1::2],
        "parameter": torch.nn.Parameter(grid),
    }
    state |= {"nested": {"list": [None, (grid,)]}, "epoch": 3, "words": WORDS, "labels": [2, 0, 2]}
    torch.save(state, FOLDER / "old.pth", _use_new_zipfile_serialization=False)
    state |= {"uint16": grid.to(torch.uint16), "repeated": grid[0].expand(3, 4)}
    torch.save(state, FOLDER / "tensors.pt")
    torch.save(grid.float(), FOLDER / "torch.pt", pickle_protocol=5)
    layer = torch.nn.Linear(4, 3, bias=False)
    layer.weight.data = grid.float()
    torch.save(layer.state_dict(), FOLDER / "state.pt")
    torch.save(layer, FOLDER / "module.pt")


def arrow_files() -> None:
    frame = pd.DataFrame(GRID, columns=list("abcd"), index=pd.Index([30, 10, 20], name="odd"))
    frame = frame.astype({"a": "f2", "b": "i1", "c": "f4"}).assign(kind=pd.Categorical(WORDS))
    for packing in ["snappy", "zstd", "gzip", "lz4"]:
        frame.to_parquet(FOLDER / f"{packing}.parquet", compression=packing, row_group_size=2)
    feather.write_feather(frame, FOLDER / "table.feather")
    vectors = pa.FixedSizeListArray.from_arrays(pa.array(GRID[:, 2:].ravel()), 2)
    columns = {
        "when": pd.date_range("2020-01-01", periods=3),
        "x": GRID[:, :2].tolist(),
        "image": [b"\0"] * 3,
    }
    parquet.write_table(pa.table(columns | {"z": vectors}), FOLDER / "lists.parquet")


def recording() -> None:
    """Its units fire as often in each tenth of a second as the grid says. A fifth never does."""
    file = pynwb.NWBFile("grid", "grid", datetime(2020, 1, 1, tzinfo=UTC))
    file.add_acquisition(pynwb.TimeSeries(name="Voltage", data=2 * GRID, unit="V", conversion=0.5, rate=1.0))
    for number, counts in enumerate(np.vstack([GRID.T, np.zeros(3)]).astype(int)):
        times = [(row + spike / count) / 10 for row, count in enumerate(counts) for spike in range(count)]
        file.add_unit(spike_times=np.array(times), id=10 + number)
    with pynwb.NWBHDF5IO(FOLDER / "spikes.nwb", "w") as out:
        out.write(file, cache_spec=False)


def pictures() -> None:
    """Grey levels of 20 times the grid, out of 255."""
    (FOLDER / "pictures").mkdir(exist_ok=True)
    grey = Image.fromarray((20 * GRID).astype("u1"))
    deep = Image.fromarray((20 * 257 * GRID).astype("u2"))
    for name, picture in {"a.png": deep, "b.tif": deep, "c.pgm": grey, "d.png": grey.convert("RGBA")}.items():
        picture.save(FOLDER / "pictures" / name)
    grey.convert("RGB").save(FOLDER / "pictures/e.jpg", quality=100)
    pages = io.BytesIO()
    grey.save(pages, "TIFF", save_all=True, append_images=[grey])
    (FOLDER / "pages.tif").write_bytes(pages.getvalue())


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    numpy_files()
    matlab_files()
    other_arrays()
    awkward_files()
    torch_files()
    arrow_files()
    recording()
    pictures()
