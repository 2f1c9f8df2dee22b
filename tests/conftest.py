"""The second tier of tests: the command and the Python package, with a browser, MNIST and other programs."""

import itertools
import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright
from waiting import wait_for

ROOT = Path(__file__).resolve().parents[1]
os.environ["ANTIHEBB_CHECKOUT_DATA"] = str(ROOT / "data")


@pytest.fixture(scope="session")
def antihebb():
    """Runs the first tier's build of the command, or ANTIHEBB_TEST_PROGRAM, and returns what it printed."""
    program = os.environ.get("ANTIHEBB_TEST_PROGRAM")
    if not program:
        subprocess.run(["cargo", "test", "--no-run"], cwd=ROOT, check=True)
        program = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug/antihebb"
    program = Path(program).resolve()

    def run(*args, code=0, **options):
        done = subprocess.run([program, *map(str, args)], capture_output=True, text=True, **options)
        assert done.returncode == code, done.stderr
        return done

    run.program = program
    return run


@pytest.fixture
def gives(antihebb):
    """Checks that a file gives these samples, held and streamed, by the sparseness of each row and column."""

    def hoyer(values):
        root = np.sqrt(values.shape[1])
        with np.errstate(invalid="ignore"):
            return (root - np.abs(values).sum(1) / np.linalg.norm(values, axis=1)) / (root - 1)

    def check(name, expected, *flags):
        expected = np.asarray(expected, float).reshape(len(expected), -1)
        for limit in ["64M", "1"]:
            args = ["metrics", "sparseness", name, *flags, "--in-memory", limit, "--json"]
            found = json.loads(antihebb(*args).stdout)
            assert (found["samples"], found["units"]) == expected.shape, args
            for key, values in [("population", expected), ("lifetime", expected.T)]:
                own = np.array(found[key]["values"], float)
                np.testing.assert_allclose(own, hoyer(values), atol=1e-6, err_msg=str(args))

    return check


@pytest.fixture(scope="session")
def cifar(tmp_path_factory):
    """A folder in CIFAR-10's shape: noise, with a colour for each of three classes."""
    folder, rng = tmp_path_factory.mktemp("cifar"), np.random.default_rng(0)
    for part, label in itertools.product(["train", "test"], range(3)):
        (folder / part / f"class {label}").mkdir(parents=True)
        for number in range(12):
            levels = rng.integers(0, 128, (32, 32, 3)) + 127 * (np.arange(3) == label)
            Image.fromarray(levels.astype(np.uint8)).save(folder / part / f"class {label}/{number}.png")
    return folder


@pytest.fixture(scope="session")
def smoke(antihebb, cifar, tmp_path_factory):
    """The folder and the results of all studies at the smoke scale."""
    folder = tmp_path_factory.mktemp("smoke")
    return folder, json.loads(
        antihebb("reproduce", "--all", "--scale", "smoke", "--cifar", cifar, "--out", folder, "--json").stdout
    )


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "these tests need Chromium"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="session")
def slurm(tmp_path_factory):
    """Runs a client of the cluster, and returns what it printed."""
    folder = tmp_path_factory.mktemp("slurm")
    environment = os.environ | {"SLURM_CONF": str(folder / "slurm.conf"), "MAX_ARRAY_SIZE": "6"}

    def client(*args):
        return subprocess.run(args, env=environment, capture_output=True, text=True).stdout.strip()

    client.environment = environment
    with open(folder / "log", "w") as log:
        script = ROOT / "scripts/start_slurm.sh"
        cluster = subprocess.Popen([script, folder], stdout=log, stderr=log, env=environment)
    try:
        wait_for(lambda: (folder / "slurmd.pid").exists() or cluster.poll() is not None, "slurmd starts")
        assert cluster.poll() is None, (folder / "log").read_text()
        wait_for(lambda: client("sinfo", "--noheader", "--format=%T") == "idle", "the node is idle")
        yield client
    finally:
        cluster.terminate()
        cluster.wait(60)
