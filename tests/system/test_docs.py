"""The examples of the README and the manual."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from datetime import UTC, datetime
from glob import glob
from pathlib import Path

import numpy as np
import pynwb
import pytest
from pages import drawn_figures
from PIL import Image
from pynwb import behavior, ecephys, ophys
from safetensors.numpy import load_file
from scipy.io import savemat

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
TUTORIAL = ROOT / "docs/guides/tutorial.md"
WALKS = ROOT / "docs/guides/large-data.md"
NETWORKS = ROOT / "docs/guides/networks.md"
WORKBENCH = ROOT / "docs/guides/workbench.md"
SWEEPS = ROOT / "docs/guides/sweeps.md"
BCM = ROOT / "crates/antihebb/examples/bcm.rs"

# Lines that build, install or test the project itself. Any other line of an example is run.
BUILDS = (
    "cargo install",
    "cargo test",
    "cargo xtask bench",
    "pip install",
)
# Commands that take many minutes, and so are run at the smoke scale.
LONG = ("cargo xtask reproduce", "antihebb suite classify")


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def add_fluorescence(session, rates):
    """As imaging pipelines store it: a series in a container in a processing module."""
    plane = session.create_imaging_plane(
        name="plane",
        description="",
        optical_channel=ophys.OpticalChannel("green", "", 510.0),
        device=session.create_device(name="microscope"),
        excitation_lambda=920.0,
        indicator="GCaMP6s",
        location="V1",
    )
    segmentation, fluorescence = ophys.ImageSegmentation(), ophys.Fluorescence()
    session.create_processing_module("ophys", "").add([segmentation, fluorescence])
    cells = segmentation.create_plane_segmentation(name="cells", description="", imaging_plane=plane)
    for cell in range(rates.shape[1]):
        cells.add_roi(pixel_mask=[(cell, cell, 1.0)])
    rois = cells.create_roi_table_region(description="", region=list(range(rates.shape[1])))
    fluorescence.create_roi_response_series(name="traces", data=rates, rois=rois, unit="1", rate=30.0)


def add_spikes_and_trials(session, rng):
    """As pynwb's tutorials do: a subject, electrodes, raw traces, sorted units, behaviour and trials."""
    session.subject = pynwb.file.Subject(subject_id="001", species="Mus musculus")
    device = session.create_device(name="array")
    shank = session.create_electrode_group("shank", "", "V1", device)
    for _ in range(4):
        session.add_electrode(group=shank, location="V1")
    electrodes = session.create_electrode_table_region(list(range(4)), "all")
    raw = rng.normal(size=(50, 4))
    session.add_acquisition(ecephys.ElectricalSeries(name="raw", data=raw, electrodes=electrodes, rate=2e4))
    path = behavior.SpatialSeries(name="path", data=rng.random((50, 2)), reference_frame="", rate=2.5)
    session.create_processing_module("behavior", "").add(behavior.Position(path))
    session.add_unit_column("quality", "")
    for _ in range(5):
        session.add_unit(spike_times=np.sort(rng.uniform(0, 40, 400)), quality="good")
    session.add_trial_column("correct", "")
    for trial in range(20):
        session.add_trial(2.0 * trial, 2.0 * trial + 1.5, correct=trial % 2 == 0)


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
    np.save(tmp_path / "pictures", rng.random((20, 28, 28)))
    session = pynwb.NWBFile("a", "b", datetime(2020, 1, 1, tzinfo=UTC))
    add_fluorescence(session, rates)
    add_spikes_and_trials(session, rng)
    with pynwb.NWBHDF5IO(tmp_path / "session.nwb", "w") as file:
        file.write(session)
    return tmp_path


def run_command(antihebb, desk, command, slurm):
    """Runs one command of an example, with this build in place of any that Cargo would make."""
    words = []
    for word in shlex.split(command):
        # A shell expands the patterns that are not quoted.
        is_pattern = "*" in word and f" {word}" in command
        words += sorted(glob(word, root_dir=desk)) if is_pattern else [word]
    words += ["--scale", "smoke"] * command.startswith(LONG)
    match words:
        case ["antihebb", *args] if "--slurm" in args:
            antihebb(*args, "--wait", cwd=desk, env=slurm.environment)
        case ["antihebb", *args] | ["cargo", "xtask", *args]:
            antihebb(*args, cwd=desk)
        case ["cargo", "run", "--release", "--example", name, "--", *args]:
            subprocess.run([antihebb.program.parent / "examples" / name, *args], cwd=desk, check=True)
        case ["python", script, *args]:
            subprocess.run([sys.executable, ROOT / script, *args], cwd=desk, check=True)
        case _:
            pytest.fail(f"no test runs {command!r}")


def follow(antihebb, desk, page, slurm=None):
    for language, code in blocks(page):
        if language == "toml":
            name = re.match(r"# (\S+\.toml)\n", code)
            (desk / name[1]).write_text(code, encoding="utf-8")
        elif language == "python":
            subprocess.run([sys.executable, "-c", code], cwd=desk, check=True)
        elif language == "rust":
            # Cargo runs the crates' READMEs, and the test below runs the example.
            sources = [path.read_text(encoding="utf-8") for path in [BCM, *ROOT.glob("crates/*/README.md")]]
            assert any(code in source or textwrap.indent(code, "    ") in source for source in sources)
        elif language == "sh":
            for line in (line.split("#")[0].strip() for line in code.splitlines()):
                if line and not line.startswith(BUILDS):
                    run_command(antihebb, desk, line, slurm)
        else:
            assert language == "text" and not re.search("^antihebb ", code, re.M), code


def has_examples(page):
    return any(language != "text" for language, _ in blocks(page))


# The site, which the page for contributors builds, has a test of its own.
@pytest.mark.parametrize(
    "page",
    [
        page
        for page in PAGES
        if has_examples(page)
        and page not in (TUTORIAL, WALKS, NETWORKS, WORKBENCH, SWEEPS, ROOT / "CONTRIBUTING.md")
    ],
    ids=lambda page: page.name,
)
def test_examples_run(antihebb, desk, page):
    follow(antihebb, desk, page)


def test_a_sweep_gives_one_table_here_and_on_slurm(antihebb, slurm, tmp_path):
    follow(antihebb, tmp_path, SWEEPS, slurm)
    assert (tmp_path / "results/sweep.csv").read_text() == (tmp_path / "cluster/sweep.csv").read_text()


def test_the_walks_from_a_layer_and_from_a_recording_end_in_reports(antihebb, browser, desk):
    follow(antihebb, desk, WALKS)
    for name, words in [
        ("layer.html", ["1700", "32", "5 shards", "mask keeps 1700"]),
        ("spikes.html", ["2000 spikes of 5 units"]),
    ]:
        page = browser.new_page()
        page.goto((desk / name).as_uri())
        assert all(word in page.inner_text("body") for word in words) and page.locator("svg").count() > 1


def test_the_walk_from_a_pretrained_network_and_a_stack_ends_in_one_page(antihebb, browser, tmp_path):
    follow(antihebb, tmp_path, NETWORKS)
    for width in [390, 1100]:
        figures = drawn_figures(browser, tmp_path / "network.html", width)
        assert figures == ["depth-1", "similarity-2"]
    page = browser.new_page()
    page.goto((tmp_path / "network.html").as_uri())
    heat_map = page.locator("svg[aria-label=CKA]").text_content()
    assert heat_map.count("resnet/") == 2 * 5 and heat_map.count("hebb/") == 2 * 3


def test_the_tutorial_ends_in_a_report_beside_the_shipped_models(antihebb, browser, tmp_path):
    follow(antihebb, tmp_path, TUTORIAL)
    own, *shipped = json.loads((tmp_path / "verdict/suite.json").read_text(encoding="utf-8"))["models"]
    alone = json.loads((tmp_path / "first/suite.json").read_text(encoding="utf-8"))["models"][0]
    assert (alone["measures"]["found"], own["measures"]["found"]) == (0, 16) and len(shipped) > 2
    page = browser.new_page()
    page.goto((tmp_path / "verdict/report.html").as_uri())
    assert all(model["name"] in page.inner_text("table") for model in [own, *shipped])


def test_the_walk_finds_why_a_rule_fails_mends_it_and_lesions_it(antihebb, browser, tmp_path):
    follow(antihebb, tmp_path, WORKBENCH)
    inhibition = -np.load(tmp_path / "faulty.npz")["w"].mean(axis=(1, 2))
    assert inhibition[-1] < inhibition.max() / 2

    def lines_found(name):
        strongest = np.sort(load_file(tmp_path / f"{name}.safetensors")["q"].argsort()[:, -8:])
        lines = np.arange(64).reshape(8, 8)
        return sum((strongest == line).all(axis=1).any() for line in [*lines, *lines.T])

    assert lines_found("mended") == 16 and max(lines_found("faulty"), lines_found("later")) <= 2
    for name, stated in [("intact", 0.0), ("lesioned", 0.63)]:
        pairs = np.corrcoef(np.load(tmp_path / f"{name}.npy").T)[np.triu_indices(16, 1)]
        assert pairs.mean() == pytest.approx(stated, abs=0.005)
    figures = ["courses", "histograms", "fields", "raster", "response"]
    for width in [390, 1100]:
        assert drawn_figures(browser, tmp_path / "faulty.html", width) == figures
    assert drawn_figures(browser, tmp_path / "lesioned.html") == figures[3:]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_a_rule_of_80_lines_gets_the_whole_command(antihebb, tmp_path):
    assert len(BCM.read_text(encoding="utf-8").splitlines()) <= 80
    program = shutil.copy(antihebb.program.parent / "examples/bcm", tmp_path)

    def bcm(line):
        done = subprocess.run(
            [program, *line.split(), "--json"], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout) | {"said": done.stderr}

    bars, occlusion, scenes = (
        bcm(f"suite {suite} bcm --scale smoke --alone --out {suite}")["models"][0]
        for suite in ["bars", "occlusion", "scenes"]
    )
    assert bars["found"] > 0 and occlusion["accuracy_0"] > 0.5 and scenes["activity"] > 0
    assert bcm("models bcm")["models"] == {"bcm": {"units": 64, "rate": 0.001}}

    bcm("data export bars --count 300 --out x.npy")
    train = "train bcm --input x.npy --units 5 --set rate=0.002"
    for rest in ["--samples 400 --out m", "--samples 900 --out m --resume", "--samples 900 --out unbroken"]:
        bcm(f"{train} {rest}")
    assert (tmp_path / "m").read_bytes() == (tmp_path / "unbroken").read_bytes()
    bcm("encode m x.npy --out y.npy")
    expected = np.maximum(np.load(tmp_path / "x.npy") @ load_file(tmp_path / "m")["forward"].T, 0)
    np.testing.assert_allclose(np.load(tmp_path / "y.npy"), expected, atol=1e-5)
    assert "the program that wrote it" in antihebb("inspect", "m", code=1, cwd=tmp_path).stderr

    (tmp_path / "deep.toml").write_text("[[layer]]\nmodel = 'bcm'\nunits = 2\nkernel = 3")
    bcm("train deep.toml --input x.npy --set layer.1.set.rate=0.002 --samples 20 --out deep")
    assert bcm("encode deep x.npy --out maps.npy")["shape"] == [2, 6, 6]

    (tmp_path / "s.toml").write_text("suite = 'bars'\nmodel = 'bcm'\n[grid]\nrate = [0.0, 0.001]")
    assert [cell["found"] for cell in bcm("sweep s.toml --out s")["cells"]] == [0, bars["found"]]
    assert "another version" not in bcm("sweep s.toml --out s")["said"]
    with open(program, "ab") as rebuilt:
        rebuilt.write(b"an edited rule")
    assert "another version" in bcm("sweep s.toml --out s")["said"]
