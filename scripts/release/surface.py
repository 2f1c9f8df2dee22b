"""What scripts and Python programs can rely on, as sets of lines. A later release must have them all."""

import inspect
import json
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

SWEEP = "suite = 'bars'\nmodel = 'gha'\n[set]\nsuite.samples = 100\n[grid]\nunits = [2, 3]\n"
MEASURES = "summary sparseness kurtosis dead correlation redundancy mi conditional dispersal template-match"
# In an order in which each finds the files that it needs.
CALLS = [
    *(f"metrics {measure} x.npy" for measure in MEASURES.split()),
    "metrics summary x.npy x.npy --fields w.npy",
    "metrics mi x.npy --labels y.npy",
    "metrics gabor w.npy",
    "metrics geometry w.npy --lateral c.npy",
    "metrics reconstruction x.npy --inputs pixels.npy --fields w.npy",
    "metrics cloud-distance x.npy x.npy",
    "metrics subspace w.npy w.npy",
    "metrics lda --train x.npy --train-labels y.npy",
    "metrics lda --train x.npy --train-labels y.npy --test x.npy --test-labels y.npy",
    "inspect x.npy",
    "inspect both.npz",
    "models",
    "data list",
    "data fetch bars",
    "data export bars --count 50 --out bars.npy",
    "train foldiak --input bars.npy --samples 50 --out model",
    "inspect model",
    "encode model bars.npy --out codes.npy",
    *(
        f"suite {suite} gha --scale smoke --alone --offline --out {suite}"
        for suite in ["bars", "occlusion", "scenes"]
    ),
    "sweep sweep.toml --out sweep",
]


def flags(program: Path, *command: str) -> Iterator[str]:
    """Each command, flag, alias, choice and default."""
    text = subprocess.run([program, *command, "-h"], capture_output=True, encoding="utf-8", check=True).stdout
    here = " ".join(["antihebb", *command])
    yield here
    for heading, body in re.findall(r"^(\S[^\n]*):\n((?: {2}.*\n?)+)", text, re.M):
        if heading.startswith("Example"):
            continue
        for place, entry in enumerate(re.split(r"\n(?= {2,6}\S)", body)):
            entry = " ".join(entry.split())
            notes = dict(re.findall(r"\[(possible values|default|alias)(?:es)?: ([^]]*)]", entry))
            if heading == "Commands":
                if (name := entry.split()[0]) != "help":
                    yield from flags(program, *command, name)
                    yield from (f"{here} {alias}" for alias in notes.get("alias", "").split(", ") if alias)
                continue
            names = re.match(r"(?:(-\w), )?(--[\w-]+)( <)?", entry)
            name = names[2] + " VALUE" * bool(names[3]) if names else f"argument {place}"
            yield f"{here} {name}"
            aliases = [names[1] if names else "", *notes.get("alias", "").split(", ")]
            yield from (f"{here} {name} or {alias}" for alias in aliases if alias)
            yield from (
                f"{here} {name} takes {own}" for own in notes.get("possible values", "").split(", ") if own
            )
            # A default in words may be reworded.
            if " " not in notes.get("default", " "):
                yield f"{here} {name} is {notes['default']}"


def keys(value: Any, path: str) -> Iterator[str]:
    yield path
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from keys(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from keys(inner, f"{path}[]") if isinstance(inner, dict) else []


def json_keys(program: Path, results: dict[str, Any]) -> Iterator[str]:
    """Of what each command prints and stores, and of all studies' `results`; and the models' defaults."""
    rng = np.random.default_rng(0)
    rows, columns = np.mgrid[:8, :8]
    arrays = {
        "x": np.maximum(rng.normal(size=(200, 6)), 0),
        "y": rng.integers(2, size=200),
        "w": [np.exp(-((rows - y) ** 2 + (columns - x) ** 2) / 4).ravel() for y in (2, 5) for x in (1, 3, 6)],
        "c": rng.random((6, 6)),
        "pixels": rng.random((200, 64)),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, array in arrays.items():
            np.save(Path(folder, name), np.asarray(array))
        np.savez(Path(folder, "both"), x=np.ones((2, 2)), y=np.ones(2))
        Path(folder, "sweep.toml").write_text(SWEEP)
        for call in CALLS:
            done = subprocess.run(
                [program, *call.split(), "--json"], cwd=folder, stdout=subprocess.PIPE, check=True
            )
            yield from keys(printed := json.loads(done.stdout), f"{call}: ")
            if call == "models":
                yield from defaults(printed["models"], "default of ")
            if call.startswith("suite"):
                stored = Path(folder, call.split()[1], "suite.json")
                yield from keys(json.loads(stored.read_bytes()), f"{call}: suite.json")
    yield from keys({key: value for key, value in results.items() if key != "studies"}, "results.json")
    for study in results["studies"]:
        # A study's tables and parameters follow its protocol, which may be corrected.
        yield from keys(dict.fromkeys(study) | {"notes": study["notes"]}, "results.json.studies[]")
    yield from (f"claim {claim['study']} {claim['id']}" for claim in results["claims"])


def defaults(value: Any, path: str) -> Iterator[str]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from defaults(inner, f"{path}{key} ")
    else:
        yield f"{path}is {json.dumps(value)}"


def signatures(thing: Any, name: str = "antihebb") -> Iterator[str]:
    """Each public name, and each parameter with its place and its default."""
    yield name
    if isinstance(thing, ModuleType):
        for member in thing.__all__:
            yield from signatures(getattr(thing, member), f"{name}.{member}")
        return
    if inspect.isclass(thing):
        for owner in (own for own in thing.__mro__ if own.__module__.startswith("antihebb")):
            for member in vars(owner).keys() | inspect.get_annotations(owner).keys():
                if not member.startswith(("_", "set_")):
                    yield from signatures(getattr(thing, member, None), f"{name}.{member}")
    if inspect.isclass(thing) or inspect.isfunction(thing):
        parameters = inspect.signature(thing).parameters.values()
        for place, own in enumerate(parameters):
            yield f"{name}({own.name})"
            if own.kind in (own.POSITIONAL_ONLY, own.POSITIONAL_OR_KEYWORD):
                yield f"{name}({own.name}) is at {place}"
            if own.default is not own.empty:
                yield f"{name}({own.name}={own.default!r})"
        is_starred = [own.kind in (own.VAR_POSITIONAL, own.VAR_KEYWORD) for own in parameters]
        required = sum(own.default is own.empty for own in parameters) - sum(is_starred)
        yield from (
            f"{name} can be called with {count} arguments" for count in range(required, len(parameters) + 1)
        )
