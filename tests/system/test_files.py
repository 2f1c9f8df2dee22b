"""Public test files from other projects, and the page of `metrics`."""

import csv
import json
import os
import re
from pathlib import Path

import numpy as np
import pytest
from pages import drawn_figures
from PIL import Image

# Set to a folder whose SOURCES.tsv lists each file's arrays as `name:type[shape] sum=S`.
FORMATS = os.environ.get("ANTIHEBB_TEST_FORMATS")


def public_files():
    with open(Path(FORMATS) / "SOURCES.tsv", newline="") as table:
        return [(Path(FORMATS) / row[0], row[-1]) for row in list(csv.reader(table, delimiter="\t"))[1:]]


if FORMATS:

    @pytest.mark.parametrize("path, contents", public_files(), ids=lambda value: getattr(value, "name", ""))
    def test_a_public_file_gives_its_shape_and_sum_or_a_clear_error(antihebb, path, contents):
        def inspect(*args):
            return json.loads(antihebb("inspect", path, "--json", *args).stdout)

        listing = inspect() if "c16" not in contents and "|V16" not in contents else None
        if path.suffix == ".png":
            picture = Image.open(path)
            levels = (
                np.asarray(picture) / 65535
                if picture.mode == "I;16"
                else np.asarray(picture.convert("L")) / 255
            )
            assert listing["shape"] == list(levels.shape)
            assert listing["mean"] == pytest.approx(levels.mean(), abs=0.004)
        for name, kind, shape, total in re.findall(r"(\w+):(\S+?)(\[.*?\])(?: sum=([^;]+))?", contents):
            choice = [] if path.suffix == ".npy" else ["--var", name]
            if total:
                found = inspect(*choice)
                assert (found["shape"], found["sum"]) == (
                    json.loads(shape),
                    pytest.approx(float(total), rel=1e-7),
                )
            elif "f8" in kind:
                assert inspect(*choice)["shape"] == json.loads(shape)
            else:
                assert "panicked" not in antihebb("inspect", path, *choice, code=1).stderr
        if contents.startswith("v7.3"):
            twin = {"testhdf5": "testdouble_7.4_GLNX86.mat", "matjl": "matjl_v7_array.mat"}[
                path.name.split("_")[0]
            ]
            for name in set(contents.split()[1:]) - {"string"}:
                expected = json.loads(
                    antihebb("inspect", path.with_name(twin), "--json", "--var", name).stdout
                )
                assert [inspect("--var", name)[key] for key in ["shape", "sum"]] == [
                    expected["shape"],
                    expected["sum"],
                ]


@pytest.mark.parametrize("width", [1100, 375])
def test_the_page_of_measures_is_drawn(antihebb, browser, smoke, tmp_path, width):
    arrays, page = smoke[0] / "kermani2015", tmp_path / "page.html"
    np.save(tmp_path / "codes.npy", np.load(arrays / "hnn-codes.npy").reshape(-1, 288))
    antihebb(
        "metrics",
        "summary",
        tmp_path / "codes.npy",
        "--fields",
        arrays / "hnn-forward.npy",
        "--on-off",
        "--report",
        page,
    )
    assert len(drawn_figures(browser, page, width)) == 5
