"""The shape of the source, and of a first build."""

import graphlib
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
ITEM = r"^(?:pub(?:\(\w+\))? )(?:const fn|struct|enum|trait|fn|type|const|static) (\w+)"


def imports(source):
    """For each file, the files that define what it takes from its own crate."""
    files = [path for path in source.rglob("*.rs") if path.name != "tests.rs"]
    texts = {
        path: re.sub(r"//.*", "", path.read_text("utf-8").split("#[cfg(test)]\nmod tests {")[0])
        for path in files
    }
    module = {
        path: path.parent if path.name in ("mod.rs", "lib.rs") else path.with_suffix("") for path in files
    }
    homes = {}
    for path, text in texts.items():
        for name in re.findall(ITEM, text, re.M):
            homes.setdefault(name, []).append(path)
    for path, text in texts.items():
        used = set()
        for taken in re.findall(r"\b(?:crate|super)::(?:\w+::)*(?:\{[^;]*\}|\w+)", text):
            words = set(re.findall(r"\w+", taken))
            used |= {other for other in files if module[other].name in words and taken.count("::") == 1}
            # A word before `::` may be a module that has the name of a function elsewhere.
            modules = set(re.findall(r"([a-z_]+)::", taken))
            for name in (words - modules) & homes.keys():
                named = [home for home in homes[name] if module[home].name in words]
                used.update(named or homes[name] * (len(homes[name]) == 1))
        # A module's root and its parts belong together.
        yield path, {other for other in used if not module[path].is_relative_to(module[other])}


def cycle(source):
    """Returns the names of files that import each other in a circle, if there are any."""
    try:
        graphlib.TopologicalSorter(dict(imports(source))).prepare()
    except graphlib.CycleError as error:
        return {path.relative_to(source).as_posix() for path in error.args[1]}
    return set()


def test_a_planted_cycle_is_found(tmp_path):
    (tmp_path / "a.rs").write_text("use crate::B;\npub struct A;")
    (tmp_path / "b.rs").write_text("use crate::c::{C, D};\npub struct B;")
    (tmp_path / "c.rs").write_text("pub struct C;")
    assert cycle(tmp_path) == set()
    (tmp_path / "c.rs").write_text("use super::A;\npub struct C;")
    assert cycle(tmp_path) == {"a.rs", "b.rs", "c.rs"}


@pytest.mark.parametrize("source", sorted(ROOT.glob("crates/*/src")), ids=lambda source: source.parent.name)
def test_no_files_import_each_other(source):
    assert cycle(source) == set()


def test_a_first_run_builds_no_new_library():
    """Each costs every newcomer time. A reader's library belongs behind the feature `readers`."""
    tree = "cargo tree --locked --package antihebb-cli --no-default-features --edges no-dev".split()
    tree += ["--prefix", "none", "--target", "x86_64-unknown-linux-gnu"]
    lines = subprocess.run(tree, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    known = set((Path(__file__).parent / "first-run-crates.txt").read_text().split())
    assert {line.split()[0] for line in lines if not line.startswith("antihebb")} - known == set()
