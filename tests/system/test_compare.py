"""The comparison's page in Chromium."""

import csv
import json

import pytest
from pages import drawn_figures


@pytest.fixture(scope="module")
def folder(antihebb, tmp_path_factory):
    folder = tmp_path_factory.mktemp("compare")
    antihebb("compare", "brito-sigmoid", "--scale", "smoke", "--offline", "--out", folder)
    return folder


@pytest.mark.parametrize("width", [1100, 375])
def test_the_page_is_drawn(browser, folder, width):
    assert drawn_figures(browser, folder / "report.html", width, scripts=1) == ["cost"]


def test_a_heading_sorts_the_table_both_ways(browser, folder):
    rows = [
        row for row in json.loads((folder / "compare.json").read_text())["rows"] if row["suite"] == "bars"
    ]
    found = {row["model"]: row["measures"].get("found") for row in rows} | {"raw": None}
    ranked = found | {row["model"]: None for row in rows if row["measures"].get("unsettled", 0) > 0.1}
    page = browser.new_page()
    page.goto((folder / "report.html").as_uri())
    assert page.locator(".leaderboard tr.own th").all_inner_texts() == ["brito-sigmoid"]
    values = [value for value in ranked.values() if value is not None]
    for descending in [True, False]:
        page.get_by_role("button", name="Bars 16").click()
        shown = [ranked[name.split()[0]] for name in page.locator(".leaderboard tbody th").all_inner_texts()]
        assert shown == sorted(values, reverse=descending) + [None] * (len(found) - len(values))
    assert "Which competition is most robust to occlusion?" in page.locator("h2").all_inner_texts()
    page.locator("#bars summary").click()
    assert page.locator("#bars .member").first.bounding_box()["height"] > 15
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    with open(folder / "compare.csv", newline="", encoding="utf-8") as table:
        listed = {
            row["model"]: float(row["mean"]) for row in csv.DictReader(table) if row["measure"] == "found"
        }
    assert listed == {model: value for model, value in found.items() if value is not None}
