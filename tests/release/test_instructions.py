"""The hot loops, counted in instructions under Valgrind, so that a slowdown shows without timing anything.

The counts are of the release build on x86-64, where Valgrind offers AVX2 and nothing beyond.
After a wanted change, or with another compiler, record them again:
`ANTIHEBB_GENERATE=1 cargo xtask release instructions`.
"""

import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

RECORD = Path(__file__).with_name("instructions.json")

#: Each command runs with N and with 2N samples, and the difference counts. That leaves out its start.
#: Valgrind may emulate each fused multiply-add, at a thousandth of the speed, so the jobs are small.
JOBS = {
    "hnn": (2, "train hnn --units 96 --input sparse.npy --samples {n}"),
    "hnn-wide": (1, "train hnn --units 528 --set solver.steps=4 --input sparse.npy --samples {n}"),
    "wiltschut": (4, "train wiltschut --units 96 --input sparse.npy --samples {n}"),
    "pcbc": (2, "train pcbc --units 96 --input sparse.npy --samples {n}"),
    "foldiak": (100, "train foldiak --input sparse.npy --samples {n}"),
    "equations": (20, "train bcm --units 96 --input sparse.npy --samples {n}"),
    "sailnet": (100, "train sailnet --units 96 --input signed.npy --samples {n}"),
    "lca": (100, "train lca --units 48 --input signed.npy --samples {n}"),
    "krotov": (100, "train krotov --units 200 --input sparse.npy --samples {n}"),
    "convolution": (10, "train softhebb-deep --units 16 --input signed.npy --shape 8x8 --samples {n}"),
    "mi": (2000, "metrics mi first-{n}.npy --columns 1-6"),
    "kurtosis": (2000, "metrics kurtosis first-{n}.npy"),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("instructions"), np.random.RandomState(0)
    signed = (rng.laplace(size=(4000, 20)) @ rng.normal(size=(20, 64)) / 20).astype(np.float32)
    np.save(folder / "signed.npy", signed[:10])
    np.save(folder / "sparse.npy", np.maximum(np.hstack([signed, -signed]), 0)[:4])
    for rows in (2000, 4000):
        np.save(folder / f"first-{rows}.npy", signed[:rows])
    return folder


def instructions(program, folder, command):
    tool = ["valgrind", "--tool=cachegrind", "--cache-sim=no", f"--cachegrind-out-file={os.devnull}"]
    flags = ["--threads", "1", "--quiet"]
    if command.startswith("train"):
        flags += ["--out", "model.safetensors", "--force"]
    done = subprocess.run(
        [*tool, program, *command.split(), *flags], cwd=folder, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    return int(re.search(r"I\s+refs:\s+([\d,]+)", done.stderr)[1].replace(",", ""))


@pytest.mark.parametrize("job", JOBS)
def test_the_instructions_for_a_sample_are_those_on_record(antihebb, folder, job):
    samples, command = JOBS[job]
    few, many = (instructions(antihebb.program, folder, command.format(n=n)) for n in (samples, 2 * samples))
    count, record = (many - few) // samples, json.loads(RECORD.read_text(encoding="utf-8"))
    if os.environ.get("ANTIHEBB_GENERATE"):
        record[job] = count
        RECORD.write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")
    # A gain must be recorded too, or it could be lost unseen.
    assert count == pytest.approx(record[job], rel=0.08)
