"""`reproduce` with the whole of MNIST, and its page in Chromium."""

import csv
import re
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import numpy as np
import pytest
from pages import drawn_figures

HERE = Path(__file__).parent


@pytest.mark.parametrize("width", [1100, 375])
def test_every_figure_is_drawn(browser, smoke, width):
    folder, results = smoke
    files = sorted(folder.glob("*/*.svg"))
    drawn = drawn_figures(browser, folder / "report.html", width)
    assert sorted(drawn) == sorted(f"{file.parent.name}-{file.stem}" for file in files)
    for study in results["studies"]:
        assert sum(name.startswith(study["name"]) for name in drawn) >= 4
    for file in files:
        assert ElementTree.parse(file).getroot().tag == "{http://www.w3.org/2000/svg}svg"


def test_numpy_and_csv_read_what_was_saved(smoke):
    folder, results = smoke
    for study in results["studies"]:
        for name, shape in study["arrays"].items():
            array = np.load(folder / study["name"] / f"{name}.npy")
            assert list(array.shape) == shape and np.isfinite(array).all()
        for name, table in study["tables"].items():
            with open(folder / study["name"] / f"{name}.csv", newline="", encoding="utf-8") as file:
                header, *rows = csv.reader(file)
            assert (header, len(rows)) == (table["columns"], len(table["rows"]))


def test_claims_that_held_at_the_smoke_scale_still_hold(smoke):
    held = set((HERE / "smoke-claims.txt").read_text().splitlines())
    claims = smoke[1]["claims"]
    holding = {f"{claim['study']} {claim['id']}" for claim in claims if claim["verdict"] == "reproduced"}
    assert held <= holding


def test_the_table_of_readings_has_every_column_and_fits_the_page(browser, smoke):
    folder, results = smoke
    study = next(study for study in results["studies"] if study["name"] == "wiltschut2009")
    source = (HERE.parents[1] / "crates/report/src/reproduction.rs").read_text(encoding="utf-8")
    shown = re.findall(r'\("(\w+)", "', source[source.index('"variants",') :])
    assert len(shown) > 10 and set(shown) <= set(study["tables"]["variants"]["columns"])
    page = browser.new_page(viewport={"width": 1100, "height": 800})
    page.goto((folder / "report.html").as_uri())
    assert page.eval_on_selector("#wiltschut2009 .scroll", "box => box.scrollWidth <= box.clientWidth")
