"""Times calls through the Python package beside the same calls in Rust."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from harness import ROUNDS, Report, digits, ours, require_close, seconds, spread
from metrics import SAMPLES, codes

import antihebb


def run(folder: Path, report: Report) -> None:
    os.environ["RAYON_NUM_THREADS"] = "1"

    def cost(work: str, call: Callable[[], object]) -> str:
        ratios = [seconds(call) / ours(work, folder).seconds for _ in range(ROUNDS)]
        return spread(ratios, decimals=2)

    samples = np.tile(digits(), (20, 1))
    np.save(folder / "input.npy", samples)
    model = antihebb.HNN(n_samples=20_000, random_state=1)
    training = cost("hnn-training", partial(model.fit, samples))
    require_close(
        "Weights", float(np.abs(model.components_ - np.load(folder / "after-forward.npy")).max()), 0
    )

    values, labels = codes(60_000, 288, 0.3), np.arange(60_000) % 10
    np.save(folder / "input.npy", values)
    lda = cost("read-out", partial(antihebb.metrics.lda, values, labels, values[:10_000], labels[:10_000]))

    values = codes(SAMPLES, 96, 0.1)
    np.save(folder / "input.npy", values)
    information = cost("information", partial(antihebb.metrics.mi, values))
    report.note(
        f"A call from Python takes {training} times as long as from Rust to train an HNN on 20,000 digits, "
        f"{lda} times for LDA, and {information} times for the MI of 96 units."
    )
