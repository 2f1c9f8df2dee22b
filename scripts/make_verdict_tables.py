"""Write a run's results into the docs: `make_verdict_tables.py DIR/results.json`.

Each table stands between two marks. The README's counts need a run of all studies.
"""

import json
import re
import sys
from collections import Counter
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
MARKS = {True: "✓", False: "✗", None: "–"}
VERDICTS = ["reproduced", "partly", "not_reproduced", "not_tested"]
VARIANT_MEASURES = {
    "sparseness": "Sparseness",
    "frequency": "Frequency",
    "good_fits": "Share of good fits",
    "reconstruction_error": "Reconstruction error",
}


def table(header: list[str], rows: list[list[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in [header, *rows]]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def fill(page: Path, mark: str, text: str) -> None:
    before, _, after = re.split(f"<!-- /?{mark} -->", page.read_text(encoding="utf-8"))
    page.write_text(f"{before}<!-- {mark} -->\n{text}\n<!-- /{mark} -->{after}", encoding="utf-8")


def verdict(claim: dict[str, Any]) -> list[str]:
    checks = [f"{MARKS[c['holds']]} {c['what']}: {c['measured']}; test: {c['test']}" for c in claim["checks"]]
    return [f"`{claim['id']}`", claim["paper"], "<br>".join(checks), claim["verdict"].replace("_", " ")]


def variants(stored: dict[str, Any]) -> str:
    def cells(row: list[Any]) -> list[str]:
        values = [row[stored["columns"].index(measure)] for measure in VARIANT_MEASURES]
        if all(value is None for value in values):
            return [row[0], "diverges", *[""] * (len(values) - 1)]
        return [row[0], *("–" if value is None else f"{value:.2f}" for value in values)]

    return table(["Variant", *VARIANT_MEASURES.values()], list(map(cells, stored["rows"])))


def main(path: Path) -> None:
    results = json.loads(path.read_text(encoding="utf-8"))
    counts = []
    for study in results["studies"]:
        claims = [claim for claim in results["claims"] if claim["study"] == study["name"]]
        page = f"docs/{study['name']}.md"
        listing = table(["Claim", "The paper says", "We measure", "Verdict"], list(map(verdict, claims)))
        fill(ROOT / page, "verdicts", f"From `{study['command']}`:\n\n{listing}")
        if study["name"] == "wiltschut2009":
            fill(ROOT / page, "variants", variants(study["tables"]["variants"]))
        found = Counter(claim["verdict"] for claim in claims)
        counts.append([f"[{study['title']}]({page})", *(str(found[name]) for name in VERDICTS)])
    if len(counts) == 5:
        command = f"cargo xtask reproduce --scale {results['scale']} --seed {results['seed']}"
        listing = table(["Paper", *(name.replace("_", " ").capitalize() for name in VERDICTS)], counts)
        fill(ROOT / "README.md", "verdicts", f"Claims by verdict, from `{command}`:\n\n{listing}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
