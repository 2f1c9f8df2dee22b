"""`reproduce` with the whole of MNIST, and its page in Chromium."""

import csv
import xml.etree.ElementTree as ElementTree
from collections import Counter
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


def test_the_table_of_readings_has_every_row_and_fits_the_page(browser, smoke):
    folder, results = smoke
    study = next(study for study in results["studies"] if study["name"] == "wiltschut2009")
    page = browser.new_page(viewport={"width": 1100, "height": 800})
    page.goto((folder / "report.html").as_uri())
    table = page.locator("#wiltschut2009 .scroll table").first
    header, *rows = table.locator("tr").evaluate_all("rows => rows.map(row => row.cells.length)")
    assert header > 10 and rows == [header] * len(study["tables"]["variants"]["rows"])
    assert page.eval_on_selector("#wiltschut2009 .scroll", "box => box.scrollWidth <= box.clientWidth")


@pytest.mark.parametrize("width", [1100, 375])
def test_the_report_opens_with_a_row_for_each_paper_and_every_link_leads_somewhere(browser, smoke, width):
    folder, results = smoke
    page = browser.new_page(viewport={"width": width, "height": 800})
    page.goto((folder / "report.html").as_uri())
    assert page.locator(".emblem svg").first.bounding_box()["y"] < 600
    rows = page.locator(".paper")
    assert rows.count() == page.locator(".paper .emblem > svg").count() == len(results["studies"])
    for row, study in zip(rows.all(), results["studies"], strict=True):
        own = [claim for claim in results["claims"] if claim["study"] == study["name"]]
        expected = Counter(claim["verdict"].replace("_", " ") for claim in own if not claim["calibrated"])
        shown = row.locator(".counts:not(.apart) .verdict").all_inner_texts()
        assert sorted(shown) == sorted(f"{count} {verdict}" for verdict, count in expected.items())
    targets = page.eval_on_selector_all("a", "links => links.map(link => link.getAttribute('href'))")
    assert set(targets) <= set(page.eval_on_selector_all("[id]", "all => all.map(own => '#' + own.id)"))
    links = page.locator("[data-verdict] a")
    assert links.count() == len(results["claims"])
    for link in links.all()[::9]:
        link.click()
        assert page.locator(":target figcaption").inner_text().startswith(link.inner_text() + ".")


def test_the_filter_leaves_the_claims_of_one_verdict_and_the_page_prints(browser, smoke):
    folder, results = smoke
    page = browser.new_page()
    page.goto((folder / "report.html").as_uri())
    for verdict in [*{claim["verdict"] for claim in results["claims"]}, "all"]:
        page.get_by_role("radio", name=verdict.replace("_", " "), exact=True).check()
        chosen = [claim for claim in results["claims"] if verdict in ("all", claim["verdict"])]
        assert page.locator("[data-verdict]:visible code").all_inner_texts() == [own["id"] for own in chosen]
        assert page.locator(".study:visible").count() == len({claim["study"] for claim in chosen})
    page.emulate_media(media="print")
    assert not page.locator(".up").is_visible() and not page.locator(".filter").is_visible()
    assert page.pdf().count(b"/Type /Page\n") > len(results["studies"])


@pytest.mark.parametrize("width", [1100, 375])
def test_the_shipped_report_has_a_picture_and_a_mark_for_every_paper(antihebb, browser, tmp_path, width):
    antihebb("report", cwd=tmp_path)
    page = browser.new_page(viewport={"width": width, "height": 800})
    page.goto((tmp_path / "shipped-report.html").as_uri())
    assert page.locator(".paper").count() == page.locator(".paper .emblem > svg").count() == 11
    assert all("Shipped: measured at" in text for text in page.locator(".paper").all_inner_texts())
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    targets = page.eval_on_selector_all("a", "links => links.map(link => link.getAttribute('href'))")
    assert set(targets) <= set(page.eval_on_selector_all("[id]", "all => all.map(own => '#' + own.id)"))
