"""The examples of the README and the manual."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy.io import savemat

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BCM = ROOT / "crates/cli/examples/bcm.rs"


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture
def desk(tmp_path):
    """The files that the examples suppose their reader to have."""
    rng = np.random.default_rng(0)
    rates = np.maximum(rng.normal(size=(600, 12)), 0)
    for name in ["activations", "before", "after"]:
        np.save(tmp_path / name, rates)
    for name in ["weights", "w"]:
        np.save(tmp_path / name, rng.random((4, 288)))
    np.savez(tmp_path / "data", x=rates, y=rates[:, :3].argmax(axis=1))
    savemat(tmp_path / "run.mat", {"rates": rates.T, "db": {"nx": rng.random(9)}})
    (tmp_path / "photos").mkdir()
    for name in "ab":
        Image.fromarray(rng.integers(0, 256, (64, 80), np.uint8)).save(tmp_path / f"photos/{name}.png")
    shutil.copytree(ROOT / "sweeps", tmp_path / "sweeps")
    return tmp_path


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(antihebb, desk, page):
    for language, code in blocks(page):
        if language == "toml":
            (desk / "sweep.toml").write_text(code)
        elif language == "python":
            subprocess.run([sys.executable, "-c", code], cwd=desk, check=True)
        elif language == "rust":
            # Cargo runs the crates' READMEs, and the test below runs the example.
            sources = [path.read_text(encoding="utf-8") for path in [BCM, *ROOT.glob("crates/*/README.md")]]
            assert any(code in source or textwrap.indent(code, "    ") in source for source in sources)
        elif language == "sh":
            for program, *args in filter(None, (shlex.split(line, True) for line in code.splitlines())):
                # Slurm has tests of its own.
                if program == "antihebb":
                    antihebb(*args, *["--help"] * ("--slurm" in args), cwd=desk)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_a_rule_of_80_lines_runs_on_every_suite(antihebb, tmp_path):
    assert len(BCM.read_text(encoding="utf-8").splitlines()) < 80
    program = antihebb.program.parent / "examples/bcm"
    done = subprocess.run([program, "smoke"], cwd=tmp_path, check=True, capture_output=True, text=True)
    bars, occlusion, scenes = (
        dict(zip(header.split(","), row.split(","), strict=True))
        for header, row in re.findall(r"^(model,.*)\n(bcm,.*)$", done.stdout, re.M)
    )
    assert int(bars["found"]) > 0 and float(occlusion["accuracy_0"]) > 0.5 and float(scenes["activity"]) > 0
    assert sorted(os.listdir(tmp_path)) == ["bcm-bars.html", "bcm-occlusion.html", "bcm-scenes.html"]
