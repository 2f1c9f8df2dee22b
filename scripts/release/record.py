"""Record what a release promises, for the tests to hold later code to: `record.py COMMIT`.

It builds that commit under `target/released`, and rewrites `tests/released`.
"""

import importlib
import json
import os
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from unittest.mock import MagicMock

import rust_api
import surface

ROOT = Path(__file__).resolve().parents[2]
INTERNAL = ["antihebb-derive", "antihebb-linalg", "antihebb-python", "xtask"]


def write(name: str, lines: Iterable[str]) -> None:
    (ROOT / "tests/released" / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


def build(commit: str, tree: Path) -> None:
    tree.mkdir(parents=True)
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=True)
    subprocess.run(["tar", "-x"], cwd=tree, input=archive.stdout, check=True)
    cargo = {"CARGO_TARGET_DIR": str(tree / "target")}
    subprocess.run(
        "cargo build --release --bin antihebb".split(), cwd=tree, env=os.environ | cargo, check=True
    )
    cargo |= {"RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": "-Zunstable-options --output-format json"}
    document = "cargo doc --release --workspace --lib --no-deps".split() + [
        f"--exclude={own}" for own in INTERNAL
    ]
    subprocess.run(document, cwd=tree, env=os.environ | cargo, check=True)


def main(commit: str) -> None:
    tree = ROOT / "target/released" / commit
    if not tree.exists():
        build(commit, tree)
    crates = [json.loads(path.read_bytes()) for path in sorted(tree.glob("target/doc/*.json"))]
    head = [
        f"//! Every public item of {commit}, from `scripts/release/record.py`. It only has to compile.",
        "#![allow(warnings, clippy::all)]",
        "use std::mem::forget;",
    ]
    write("api.rs", head + rust_api.uses(crates))

    program = tree / "target/release/antihebb"
    write("flags.txt", sorted(set(surface.flags(program))))
    smoke = [str(program), *"reproduce --scale smoke --json --quiet".split()]
    results = json.loads(subprocess.run(smoke, cwd=tree, stdout=subprocess.PIPE, check=True).stdout)
    write("keys.txt", sorted(set(surface.json_keys(program, results))))

    # Signatures need nothing compiled.
    sys.path.insert(0, str(tree / "crates/python/python"))
    sys.modules["antihebb._native"] = MagicMock()
    write("python.txt", sorted(set(surface.signatures(importlib.import_module("antihebb")))))


if __name__ == "__main__":
    main(sys.argv[1])
