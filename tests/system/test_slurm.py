"""Sweeps on a real one-node Slurm."""

import csv
import json
import subprocess
import sys
from pathlib import Path

from waiting import wait_for

SWEEP = """
suite = "bars"
model = "foldiak"
seeds = [1, 2]
[set]
suite.samples = 100000
[grid]
forward_rate = [0.0, 0.02]
"""


def test_slurm_gives_the_local_table_also_after_a_cell_is_killed(antihebb, slurm, tmp_path):
    (tmp_path / "s.toml").write_text(SWEEP)
    out = "it's $(touch run) `here`"
    antihebb("sweep", "s.toml", "--out", "local", cwd=tmp_path)

    def submit(*args, **options):
        command = ["sweep", "s.toml", "--out", out, "--slurm", "--json", *args]
        return antihebb(*command, cwd=tmp_path, env=slurm.environment, **options)

    jobs = json.loads(submit().stdout)
    victim = f"{jobs['array_job']}_1"
    wait_for(
        lambda: slurm("squeue", "--noheader", "--format=%T", "--jobs", victim) == "RUNNING", "the cell runs"
    )
    slurm("scancel", victim)
    wait_for(lambda: not slurm("squeue", "--noheader"), "the jobs end")
    with open(tmp_path / out / "sweep.csv", newline="") as table:
        assert [row["error"] for row in csv.DictReader(table)] == ["", "not finished", "", ""]

    again = submit("--wait")
    assert "runs 1 cells" in again.stderr and json.loads(again.stdout)["failed"] == 0
    for name in ["sweep.csv", "sweep.svg"]:
        assert (tmp_path / out / name).read_bytes() == (tmp_path / "local" / name).read_bytes()
    assert not (tmp_path / "run").exists()

    (tmp_path / "s.toml").write_text(SWEEP.replace("0.02", "0.03"))
    assert "--force" in submit(code=1).stderr
    assert "partition" in submit("--force", "--sbatch=--partition=missing", code=1).stderr


def test_the_wheels_command_starts_itself_in_its_jobs(slurm, tmp_path):
    (tmp_path / "s.toml").write_text(SWEEP.replace("100000", "200").replace("[1, 2]", "[1]"))
    command = [
        Path(sys.executable).with_name("antihebb"),
        *"sweep s.toml --out out --slurm --wait --json".split(),
    ]
    done = subprocess.run(command, cwd=tmp_path, env=slurm.environment, stdout=subprocess.PIPE, check=True)
    assert [cell["error"] for cell in json.loads(done.stdout)["cells"]] == [None, None]


def test_queued_jobs_keep_the_equations_that_they_were_submitted_with(antihebb, slurm, tmp_path):
    (tmp_path / "rule.toml").write_text(antihebb("models", "bcm", "--equations").stdout, encoding="utf-8")
    (tmp_path / "s.toml").write_text("suite = 'bars'\nmodel = 'rule.toml'\ngrid.tau = [50, 100]")
    antihebb("sweep", "s.toml", "--out", "local", cwd=tmp_path)
    command = ["sweep", "s.toml", "--out", "out", "--slurm", "--json", "--sbatch=--hold"]
    jobs = json.loads(antihebb(*command, cwd=tmp_path, env=slurm.environment).stdout)
    (tmp_path / "rule.toml").unlink()
    slurm("scontrol", "release", f"{jobs['array_job']},{jobs['gather_job']}")
    wait_for(lambda: not slurm("squeue", "--noheader"), "the jobs end")
    assert (tmp_path / "out/sweep.csv").read_bytes() == (tmp_path / "local/sweep.csv").read_bytes()


def test_a_throttle_a_small_array_limit_and_quiet_are_all_heeded(antihebb, slurm, tmp_path):
    (tmp_path / "s.toml").write_text(SWEEP.replace("100000", "2000").replace("[1, 2]", "[1, 2, 3, 4]"))
    flags = ["--sbatch=--array=0-7%1", "--sbatch=--quiet", "--sbatch=--hold"]
    command = ["sweep", "s.toml", "--out", "out", "--slurm", "--json", *flags]
    jobs = json.loads(antihebb(*command, cwd=tmp_path, env=slurm.environment).stdout)
    array, gather = (slurm("scontrol", "show", "job", jobs[key]) for key in ["array_job", "gather_job"])
    assert "ArrayTaskId=0-4%1" in array and "ArrayTaskId" not in gather
    slurm("scontrol", "release", f"{jobs['array_job']},{jobs['gather_job']}")
    wait_for(lambda: not slurm("squeue", "--noheader"), "the jobs end")
    with open(tmp_path / "out/sweep.csv", newline="") as table:
        assert [row["error"] for row in csv.DictReader(table)] == [""] * 8


def test_a_comparison_on_slurm_is_the_local_one(antihebb, slurm, tmp_path):
    (tmp_path / "rule.toml").write_text(antihebb("models", "hebb", "--equations").stdout, encoding="utf-8")
    command = "compare rule.toml --scale smoke --seed 5 --alone --offline --json".split()

    def rows(*flags):
        found = json.loads(antihebb(*command, *flags, cwd=tmp_path, env=slurm.environment).stdout)["rows"]
        return [row | {"measures": row["measures"] | {"seconds": 0, "megabytes": 0}} for row in found]

    local = rows("--out", "local")
    assert local[0]["measures"]["components"] == 16
    assert rows("--out", "out", "--slurm", "--wait") == local
