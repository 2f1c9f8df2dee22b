"""Times the trace rule and Bio-SFA beside NumPy's loops, and a rule with `batch` beside PyTorch.

Both sides start from one trained state, and must reach the same weights.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import torch
from harness import ROOT, Array, Report, digits, ours, require_weights, seconds

LIBRARY = ROOT / "crates/core/src/equations/library"
#: The samples that our side times.
SAMPLES = 200_000
BATCH = 100

State = dict[str, Array]


def moving_bars(sweeps: int) -> Array:
    rng = np.random.default_rng(0)
    row, column = np.mgrid[:8, :8]
    frames = np.zeros((sweeps, 8, 4, 8, 8), np.float32)
    for sweep in frames:
        orientation = rng.integers(4)
        places = [row, row + column, column, row - column][orientation] % 8
        sweep[:, orientation] = places == np.arange(8)[:: rng.choice([1, -1]), None, None]
    return frames.reshape(-1, 256)


def slow_sources(frames: int, sources: int) -> Array:
    """A white mixture of autoregressive sources, from slow to fast."""
    rng = np.random.default_rng(0)
    kept = np.linspace(0.98, 0, sources)
    values = rng.normal(size=(frames, sources)) * np.sqrt(1 - kept**2)
    for frame in range(1, frames):
        values[frame] += kept * values[frame - 1]
    return np.asarray(values @ np.linalg.qr(rng.normal(size=(sources, sources)))[0], np.float32)


def trace_rule(state: State, samples: Array) -> State:
    q, trace = state["q"], state["trace"]
    alpha, delta = np.float32(0.02), np.float32(0.2)
    for x in samples:
        trace *= 1 - delta
        trace[(q @ x).argmax()] += delta
        q += (alpha * trace)[:, None] * (x - q)
    return {"q": q}


def bio_sfa(state: State, samples: Array) -> State:
    w, m, last_x, last_y = (state[name] for name in ["w", "m", "last_x", "last_y"])
    rate = np.float32(0.0005)
    for x in samples:
        drive = w @ x
        y = np.linalg.solve(m, drive)
        both = y + last_y
        w += rate * (both[:, None] * (x + last_x) - drive[:, None] * x)
        m += rate * (both[:, None] * both - m)
        last_x, last_y = x, y
    return {"w": w, "m": m}


def subspace(state: State, samples: Array) -> State:
    """Oja's subspace rule on each batch. Its rows are gathered, as ours are."""
    w, inputs = torch.from_numpy(state["forward"]), torch.from_numpy(samples)
    with torch.inference_mode():
        for rows in torch.arange(len(inputs)).split(BATCH):
            x = inputs.index_select(0, rows)
            y = x @ w.T
            w.addmm_(y.T, torch.addmm(x, y, w, alpha=-1), alpha=0.002 / BATCH)
    return {"forward": w.numpy()}


def race(
    folder: Path,
    report: Report,
    names: tuple[str, str],
    rule: str,
    samples: Array,
    peer: Callable[[State, Array], State],
    *,
    units: int,
    threads: int = 1,
    flops: float | None = None,
) -> None:
    (folder / "rule.toml").write_text(rule, encoding="utf-8")
    np.save(folder / "input.npy", samples)
    np.save(folder / "shared.npy", samples[: 2 * BATCH])
    own = partial(ours, "own-rule", folder, threads, units)
    own()

    def start() -> State:
        state = {path.stem.removeprefix("before-"): np.load(path) for path in folder.glob("before-*.npy")}
        # Weights that have decayed to subnormal numbers would slow the peer down.
        return {name: np.where(abs(array) < 1e-18, np.float32(0), array) for name, array in state.items()}

    require_weights(folder, **peer(start(), samples[: 2 * BATCH]))

    def seconds_a_sample() -> float:
        state = start()
        return seconds(lambda: peer(state, samples)) / len(samples)

    report.race(*names, (seconds_a_sample, own), SAMPLES, flops)


def run(folder: Path, report: Report) -> None:
    def library(name: str) -> str:
        return (LIBRARY / f"{name}.toml").read_text(encoding="utf-8")

    names = ("Trace rule, 4 x 256, one sample", "The same loop in NumPy")
    race(folder, report, names, library("trace"), moving_bars(2_500), trace_rule, units=4)
    names = ("Bio-SFA, 4 x 16, one sample", "The same loop in NumPy")
    race(folder, report, names, library("bio-sfa"), slow_sources(20_000, 16), bio_sfa, units=4)
    centred = np.resize(digits() - digits().mean(axis=0), (20_000, 288))
    for threads, words in [(1, "one thread"), (2, "two threads")]:
        torch.set_num_threads(threads)
        names = (f"Oja's subspace rule with `batch`, one sample, {words}", "PyTorch")
        rule = f"batch = {BATCH}\n{library('oja-subspace')}"
        flops = 6 * 288**2 / threads
        race(folder, report, names, rule, centred, subspace, units=288, threads=threads, flops=flops)
