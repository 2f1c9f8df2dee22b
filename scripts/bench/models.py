"""Times PC/BC beside batched NumPy, and FastICA beside scikit-learn: one thread, single precision."""

import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from harness import ROUNDS, Array, digits, ours, report, require_close, seconds
from sklearn.decomposition import FastICA
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_limits


def numpy_pcbc(weights: Array, samples: Array) -> Array:
    """In batches that stay in the cache, and with no temporary arrays."""
    feedback, forward = weights / weights.max(axis=1, keepdims=True), np.ascontiguousarray(weights.T)
    codes = []
    for x in np.array_split(np.minimum(samples, 1), len(samples) // 250):
        y, e, gain = np.zeros((3, len(x), 288), np.float32)
        for _ in range(200):
            np.matmul(y, feedback, out=e)
            e += 0.01
            np.divide(x, e, out=e)
            y += 1e-4
            y *= np.matmul(e, forward, out=gain)
        codes.append(y)
    return np.concatenate(codes)


def pcbc(folder: Path) -> None:
    samples = digits()
    np.save(folder / "input.npy", samples)
    rounds = []
    for _ in range(ROUNDS):
        own = ours("pcbc", folder) / len(samples)
        weights = np.load(folder / "after-forward.npy")
        # Weights this small would make subnormal products, which would be unfair to NumPy.
        weights[weights < 1e-12] = 0
        rounds.append((seconds(partial(numpy_pcbc, weights, samples[:1000])) / 1000, own))
    codes, plain = np.load(folder / "output.npy"), np.load(folder / "plain.npy")
    require_close("Our codes and our plain twin's", float(np.abs(codes[: len(plain)] - plain).max()), 1e-3)
    require_close("Our codes and NumPy's", float(np.abs(codes - numpy_pcbc(weights, samples)).max()), 1e-3)
    report("PC/BC encoding, one digit", "batched NumPy", rounds)


def fastica(folder: Path) -> None:
    rng = np.random.default_rng(1)
    samples = (rng.laplace(size=(20_000, 272)) @ rng.standard_normal((272, 272))).astype(np.float32)
    np.save(folder / "input.npy", samples)
    white = FastICA(max_iter=1, whiten_solver="eigh").fit_transform(samples)

    def peer(iterations: int) -> float:
        return seconds(lambda: FastICA(whiten=False, max_iter=iterations, tol=0).fit(white))

    rounds = [((peer(21) - peer(1)) / 20, ours("fastica", folder) / 20) for _ in range(ROUNDS)]
    report("FastICA, one iteration on 20,000 x 272", "scikit-learn", rounds)


def main() -> None:
    warnings.simplefilter("ignore", ConvergenceWarning)
    with tempfile.TemporaryDirectory() as name, threadpool_limits(1):
        pcbc(Path(name))
        fastica(Path(name))


if __name__ == "__main__":
    main()
