"""The manual as a site, and the notebook."""

import json
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from nbclient import NotebookClient

import antihebb as ah

ROOT = Path(__file__).resolve().parents[2]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links = set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.ids |= {value for key, value in attrs if key == "id"}
        self.links += [value for key, value in attrs if key in ("href", "src") and tag != "base"]


@pytest.fixture(scope="module")
def site(smoke, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    subprocess.run([sys.executable, ROOT / "scripts/make_site.py", smoke[0], folder], check=True)
    return folder


def test_every_link_of_the_site_leads_to_a_file_and_its_heading(site):
    pages = {path: Page(path) for path in site.rglob("*.html") if path.name != "404.html"}
    manual = [page.relative_to(ROOT).with_suffix(".html") for page in ROOT.glob("docs/**/*.md")]
    assert all(site / page in pages for page in manual)
    broken = []
    for path, page in pages.items():
        for link in (urlsplit(link) for link in page.links):
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            is_there = target.is_file() and (not link.fragment or unquote(link.fragment) in pages[target].ids)
            broken += [] if link.scheme or is_there else [(path.name, link.geturl())]
    assert broken == []


def test_the_site_has_the_reference_and_the_gallery_and_can_be_searched(site, smoke, browser):
    page = browser.new_page()
    for name, module in [("models", ah), ("metrics", ah.metrics)]:
        page.goto((site / f"docs/reference/python-{name}.html").as_uri())
        shown = {heading.split(".")[-1] for heading in page.locator("main h2").all_inner_texts()}
        assert shown == {own for own in module.__all__ if callable(getattr(module, own))}
    page.goto((site / "docs/papers/gallery.html").as_uri())
    assert page.locator("main img").count() == len(list(smoke[0].glob("*/*.svg")))
    page.goto((site / "index.html").as_uri() + "?search=Theiler")
    page.locator("[id$=searchresults] a[href*='docs/reference/metrics.html']").first.wait_for()


def test_the_notebook_places_its_rule_in_the_comparison(tmp_path):
    notebook = nbformat.read(ROOT / "docs/guides/rule.ipynb", 4)
    nbformat.validate(notebook)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    rows = json.loads((tmp_path / "mine/compare.json").read_text(encoding="utf-8"))["rows"]
    own = [row for row in rows if not row.get("shipped_with") and row["model"] != "raw"]
    measured = {row["suite"] for row in own if row["error"] is None}
    assert measured >= {"bars", "occlusion", "scenes", "classify"}
    assert len({row["model"] for row in rows}) > 20
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert "compete" in json.dumps(outputs[-1]) and "softhebb" in json.dumps(outputs[-1])
