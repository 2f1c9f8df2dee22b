"""Checks that hold for every page."""

import io

import numpy as np
from PIL import Image


def drawn_figures(browser, path, width=1100, scripts=0):
    """Loads a page, checks that it needs nothing else and that every panel shows something."""
    page = browser.new_page(viewport={"width": width, "height": 900})
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.goto(path.as_uri())
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert errors == []
    assert page.locator("script").count() == scripts
    assert page.evaluate("document.documentElement.scrollWidth") <= width

    pixels = np.asarray(Image.open(io.BytesIO(page.screenshot(full_page=True))).convert("RGB")).astype(int)
    # Figures that are folded away are not drawn.
    script = """[...document.querySelectorAll('figure:not(details *) .panels > svg')].map(svg => ({
        name: svg.getAttribute('aria-label'),
        box: (svg.querySelector('image') ?? svg).getBoundingClientRect(),
        picture: svg.querySelector('image') != null,
        broken: /NaN/.test(svg.innerHTML.replace(/"data:.*?"/g, '')),
    }))"""
    panels = page.evaluate(script)
    for panel in panels:
        box = {side: round(panel["box"][side]) for side in ["top", "bottom", "left", "right"]}
        shown = pixels[box["top"] : box["bottom"], box["left"] : box["right"]]
        # Axes and text are grey, so colour in a chart is data.
        ink = (
            np.ptp(shown[2:-2, 2:-2], axis=(0, 1)).max() > 40
            if panel["picture"]
            else (np.ptp(shown, axis=2) > 40).sum() > 20
        )
        assert ink and not panel["broken"], panel["name"]
    names = page.evaluate(
        "[...document.querySelectorAll('figure:has(svg):not(details *)')].map(own => own.id)"
    )
    page.close()
    return names
