"""Write a run's verdicts into the docs: `make_verdict_tables.py DIR/results.json`.

Each study's page holds them between two marks.
"""

import json
import re
import sys
from pathlib import Path
from typing import Any

DOCS = Path(__file__).resolve().parents[1] / "docs"
MARKS = {True: "✓", False: "✗", None: "–"}


def row(claim: dict[str, Any]) -> str:
    checks = [f"{MARKS[c['holds']]} {c['what']}: {c['measured']}; test: {c['test']}" for c in claim["checks"]]
    verdict = claim["verdict"].replace("_", " ")
    return f"| `{claim['id']}` | {claim['paper']} | {'<br>'.join(checks)} | {verdict} |"


def main(path: Path) -> None:
    results = json.loads(path.read_text(encoding="utf-8"))
    for study in results["studies"]:
        lines = [
            f"From `{study['command']}`:",
            "",
            "| Claim | The paper says | We measure | Verdict |",
            "|---|---|---|---|",
        ]
        lines += [row(claim) for claim in results["claims"] if claim["study"] == study["name"]]
        page = DOCS / f"{study['name']}.md"
        before, _, after = re.split(r"<!-- /?verdicts -->", page.read_text(encoding="utf-8"))
        page.write_text(
            "\n".join([f"{before}<!-- verdicts -->", *lines, f"<!-- /verdicts -->{after}"]), encoding="utf-8"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
