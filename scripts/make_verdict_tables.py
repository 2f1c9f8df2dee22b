"""Write a run's results into the docs: `make_verdict_tables.py DIR/results.json [OTHER/results.json]`.

Each table stands between two marks. A run at the paper's scale also sets its studies' rows in the README.
The studies of the other run, which takes the shipped scenes, gain a column.
"""

import json
import re
import sys
from collections import Counter
from pathlib import Path
from statistics import mean
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
MARKS = {True: "✓", False: "✗", None: "–"}
VERDICTS = ["reproduced", "partly", "not_reproduced", "not_tested"]
ARMS = {"pcbc": "PC/BC", "tuned-pcbc": "PC/BC, tuned", "hnn": "HNN", "nmfsc": "NMFSC", "fastica": "FastICA"}
RANGES = {
    "sparseness": ("Sparseness", "0.72 to 0.92", 2),
    "kurtosis": ("Kurtosis", "21 to 196", 0),
    "median_frequency": ("Frequency", "0.80 to 1.11", 2),
    "feedback_ssd": ("Feedback SSD", "0.067 to 0.343", 3),
}


def table(header: list[str], rows: list[list[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in [header, *rows]]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def split(page: Path, mark: str) -> list[str]:
    return re.split(f"<!-- /?{mark} -->", page.read_text(encoding="utf-8"))


def fill(page: Path, mark: str, text: str) -> None:
    before, _, after = split(page, mark)
    page.write_text(f"{before}<!-- {mark} -->\n{text}\n<!-- /{mark} -->{after}", encoding="utf-8")


def check(found: dict[str, Any]) -> str:
    null = f"; null: {found['null']['measured']}" if found["null"] else ""
    return f"{MARKS[found['holds']]} {found['what']}: {found['measured']}; test: {found['test']}{null}"


def verdict(claim: dict[str, Any]) -> list[str]:
    words = claim["verdict"].replace("_", " ") + " (calibrated)" * claim["calibrated"]
    others = [
        f"*{other['name']}: {other['verdict'].replace('_', ' ')}*"
        for other in claim["readings"]
        if other["verdict"] != claim["verdict"]
    ]
    return [
        f"`{claim['id']}`",
        claim["paper"],
        "<br>".join(map(check, claim["checks"])),
        "<br>".join([words, *others]),
    ]


def brief(claim: dict[str, Any]) -> str:
    values = (f"{MARKS[found['holds']]} {found['measured'].split(' (')[0]}" for found in claim["checks"])
    return "<br>".join([*values, claim["verdict"].replace("_", " ")])


def remarks(claims: list[dict[str, Any]], key: str, opening: str) -> str:
    grouped: dict[str, list[str]] = {}
    for claim in claims:
        if claim[key]:
            grouped.setdefault(claim[key], []).append(f"`{claim['id']}`")
    lines = "".join(f"\n- {', '.join(ids)}: {text}" for text, ids in grouped.items())
    return lines and f"\n\n{opening}\n{lines}"


def records(stored: dict[str, Any]) -> list[dict[str, Any]]:
    return [dict(zip(stored["columns"], row, strict=True)) for row in stored["rows"]]


def readings(stored: dict[str, Any]) -> str:
    def figure(value: float | None, decimals: int) -> str:
        return "–" if value is None else f"{value:.{decimals}f}"

    def cells(row: dict[str, Any]) -> list[str]:
        ranges = [
            f"{figure(row[f'lowest_{name}'], decimals)} to {figure(row[f'highest_{name}'], decimals)}"
            for name, (_, _, decimals) in RANGES.items()
        ]
        return [row["variant"], *ranges, figure(row["median_ssd"], 2), figure(row["miss"], 2)]

    paper = ["*The paper*", *(printed for _, printed, _ in RANGES.values()), "1.93", ""]
    header = ["Reading", *(label for label, _, _ in RANGES.values()), "SSD of AH.5.1", "Miss"]
    return table(header, [paper, *map(cells, records(stored))])


def letters(stored: dict[str, Any]) -> str:
    def cells(row: dict[str, Any]) -> list[str]:
        bits = [f"{row[name]:.2f}" for name in ["entropy_bits", "bit_entropies"]]
        return [row["letters"], row["layer"], str(row["units"]), *bits, f"{row['redundancy']:.0%}"]

    return table(
        ["Letters", "Layer", "Units", "Entropy", "Sum of bit entropies", "Redundancy"],
        list(map(cells, records(stored))),
    )


def robustness(stored: dict[str, Any]) -> str:
    found: dict[str, list[float]] = {}
    for row in records(stored):
        found.setdefault(row["method"], []).append(row["robustness"])
    leads = [f"{100 * (mean(found[arm]) - mean(found['raw'])):+z.1f}".replace("-", "−") for arm in ARMS]
    return table(list(ARMS.values()), [leads])


def count(link: str, claims: list[dict[str, Any]]) -> None:
    """Replaces the README's row that starts with `link`, or adds one at the end of the table."""
    found = Counter(claim["verdict"] for claim in claims if not claim["calibrated"])
    apart = [claim["verdict"] == "reproduced" for claim in claims if claim["calibrated"]]
    calibrated = f"{sum(apart)} of {len(apart)} hold" if apart else ""
    row = f"| {' | '.join([link, *(str(found[name]) for name in VERDICTS), calibrated])} |"
    readme = ROOT / "README.md"
    lines = split(readme, "verdicts")[1].strip().splitlines()
    at = next((at for at, line in enumerate(lines) if line.startswith(f"| {link} |")), len(lines))
    fill(readme, "verdicts", "\n".join([*lines[:at], row, *lines[at + 1 :]]))


def main(results: dict[str, Any], other: dict[str, Any] | None = None) -> None:
    commands = {study["name"]: study["command"] for study in other["studies"]} if other else {}
    for study in results["studies"]:
        claims = [claim for claim in results["claims"] if claim["study"] == study["name"]]
        page = f"docs/{study['name']}.md"
        header, rows = ["Claim", "The paper says", "We measure", "Verdict"], list(map(verdict, claims))
        source = f"`{study['command']}`"
        if other and study["name"] in commands:
            beside = {claim["id"]: claim for claim in other["claims"] if claim["study"] == study["name"]}
            header.append("Shipped scenes")
            rows = [[*row, brief(beside[claim["id"]])] for row, claim in zip(rows, claims, strict=True)]
            source += f", and the last column from `{commands[study['name']]}`"
        listing = table(header, rows)
        listing += remarks(claims, "calibration", "Calibrated, and so counted apart:")
        listing += remarks(claims, "tightened", "Tests that were changed after results were known:")
        fill(ROOT / page, "verdicts", f"From {source}:\n\n{listing}")
        for name, draw in [("variants", readings), ("table-2", letters), ("codes", robustness)]:
            if name in study["tables"]:
                fill(ROOT / page, name, draw(study["tables"][name]))
        if results["scale"] == "paper":
            count(f"[{study['title']}]({page})", claims)
    if results["scale"] != "paper":
        print("The README's counts stay as they are: they need a run with --scale paper.", file=sys.stderr)


if __name__ == "__main__":
    main(*(json.loads(Path(path).read_text(encoding="utf-8")) for path in sys.argv[1:]))
