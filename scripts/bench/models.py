"""Times PC/BC and NMFSC beside NumPy, and FastICA and GHA beside scikit-learn, in single precision."""

import tracemalloc
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from harness import Array, Report, digits, ours, require_close, seconds
from sklearn.decomposition import IncrementalPCA, fastica
from sklearn.exceptions import ConvergenceWarning


def numpy_pcbc(weights: Array, feedback: Array, samples: Array, batch: int) -> Array:
    """With a column for each sample of a `batch`, and with no temporary arrays."""
    predicting = np.ascontiguousarray(feedback.T)
    codes = []
    for rows in np.array_split(np.minimum(samples, 1), len(samples) // batch):
        x = np.ascontiguousarray(rows.T)
        y, e, gain = np.zeros((3, *x.shape), np.float32)
        for _ in range(200):
            np.matmul(predicting, y, out=e)
            e += 0.01
            np.divide(x, e, out=e)
            y += 1e-4
            y *= np.matmul(weights, e, out=gain)
        codes.append(y.T)
    return np.concatenate(codes)


def pcbc(folder: Path, report: Report) -> None:
    # The longer a network has learned, the fewer of its units respond strongly.
    trained_pcbc(folder, report, "pcbc-training", "20,000")
    trained_pcbc(folder, report, "pcbc-long-training", "100,000")


def trained_pcbc(folder: Path, report: Report, training: str, length: str) -> None:
    samples = digits()
    np.save(folder / "input.npy", samples)
    ours(training, folder)
    weights, feedback = (np.load(folder / f"after-{name}.npy") for name in ("forward", "feedback"))
    # Weights this small would make subnormal products, which would be unfair to NumPy.
    weights[weights < 1e-12] = 0
    feedback[feedback < 1e-12] = 0
    peer = partial(numpy_pcbc, weights, feedback)
    # Small batches stay in the cache, but on some processors OpenBLAS multiplies them slowly.
    batch = min([250, 500, 1000], key=lambda batch: seconds(partial(peer, samples[:1000], batch)))
    sides = (lambda: seconds(partial(peer, samples[:1000], batch)) / 1000, partial(ours, "pcbc", folder))
    report.race(
        f"PC/BC encoding, one digit, after training on {length}", "Batched NumPy", sides, len(samples)
    )
    codes, plain = np.load(folder / "output.npy"), np.load(folder / "plain.npy")
    # With learned feedback the rates are not bounded by 1, so errors count as shares of the largest.
    for name, exact in [("our plain twin's", plain), ("NumPy's", peer(samples, batch))]:
        error = np.abs(codes[: len(exact)] - exact).max() / exact.max()
        require_close(f"Our codes and {name}", float(error), 1e-3)


def numpy_projection(rows: Array) -> Array:
    """Hoyer's projection of all rows at once, to a sparseness of 0.85 and a root mean square of 1."""
    root = rows.shape[1] ** 0.5
    ratio, excess = root - 0.85 * (root - 1), np.maximum(rows, 0)
    is_dense = excess.sum(axis=1) ** 2 > ratio**2 * np.einsum("ij,ij->i", excess, excess)
    threshold, before = np.where(is_dense, 0, rows.min(axis=1) - 1).astype(np.float32), None
    while True:
        np.maximum(np.subtract(rows, threshold[:, None], out=excess), 0, out=excess)
        count, squares = np.count_nonzero(excess, axis=1), np.einsum("ij,ij->i", excess, excess)
        if before is not None and (count >= before).all():
            excess *= (root / np.sqrt(squares))[:, None]
            return excess
        mean = excess.sum(axis=1) / count
        step = mean - ratio * np.sqrt((squares / count - mean**2) / (count - ratio**2))
        threshold, before = (
            threshold + step.astype(np.float32),
            count if before is None else np.minimum(count, before),
        )


def numpy_nmfsc(basis: Array, samples: Array, steps: int) -> Array:
    """Our algorithm of encoding, step for step."""
    cross, gram = basis @ samples.T, basis @ basis.T
    lengths = np.sqrt(np.diag(gram))[:, None]
    scales, step, streak = 1 / (gram @ (1 / lengths) * lengths), 1.0, 0

    def evaluate(codes: Array) -> tuple[Array, Array, float]:
        slope = gram @ codes
        slope -= cross
        return codes, slope, float(np.einsum("ij,ij->i", codes, slope - cross).sum(dtype=float))

    now = last = evaluate(numpy_projection(cross / lengths**2))
    while steps > 0 and step >= 0.05:
        momentum = streak / (streak + 2)
        ahead = [(1 + momentum) * now[part] - momentum * last[part] for part in (0, 1)]
        trial = evaluate(numpy_projection(ahead[0] - step * scales * ahead[1]))
        if trial[2] < now[2]:
            now, last, step, streak, steps = (
                trial,
                now,
                step * (1.2 if streak < 2 else 1),
                streak + 1,
                steps - 1,
            )
        else:
            step, streak = step / 2, 0
    return now[0].T


def nmfsc(folder: Path, report: Report) -> None:
    samples = np.tile(digits(), (3, 1))
    np.save(folder / "input.npy", samples)
    ours("nmfsc-training", folder)
    basis = np.load(folder / "after-basis.npy")
    peer = partial(numpy_nmfsc, basis, samples, 30)
    sides = (partial(seconds, peer), partial(ours, "nmfsc", folder))
    work = f"NMFSC encoding, 30 steps on {len(samples):,} digits"
    report.race(work, "NumPy", sides, 1, 32 * 2 * len(samples) * 288**2)
    own, theirs = (
        np.square(codes @ basis - samples).sum() for codes in (np.load(folder / "output.npy"), peer())
    )
    require_close("The error of reconstruction", abs(own / theirs - 1), 1e-2)


def ica(folder: Path, report: Report) -> None:
    warnings.simplefilter("ignore", ConvergenceWarning)
    rng = np.random.default_rng(1)
    samples = (rng.laplace(size=(20_000, 272)) @ rng.standard_normal((272, 272))).astype(np.float32)
    np.save(folder / "input.npy", samples)
    ours("fastica", folder)
    # Our sources after one iteration are white, so the peer can go on from them.
    white, start = np.load(folder / "sources-1.npy"), np.eye(272, dtype=np.float32)

    def peer(iterations: int) -> Array:
        return np.asarray(fastica(white, whiten=False, w_init=start, max_iter=iterations, tol=0)[2])

    sides = (
        lambda: (seconds(partial(peer, 21)) - seconds(partial(peer, 1))) / 20,
        partial(ours, "fastica", folder),
    )
    report.race("FastICA, one iteration on 20,000 x 272", "scikit-learn", sides, 20, 4 * 20_000 * 272**2)
    require_close("Sources", float(np.std(peer(1) - np.load(folder / "sources-2.npy"))), 1e-2)


def gha(folder: Path, report: Report) -> None:
    ours("mnist", folder)
    samples = np.load(folder / "input.npy")
    axes = np.linalg.eigh(np.cov(samples.T))[1][:, -16:].T
    np.save(folder / "axes.npy", axes)

    def overlap(rows: Array) -> float:
        return float(np.square(axes @ np.linalg.qr(rows.T)[0]).sum() / 16)

    def peer(batch: int) -> float:
        """The seconds until the overlap is reached, not counting the checks."""
        model, taken = IncrementalPCA(16), 0.0
        for first in range(0, len(samples), batch):
            taken += seconds(partial(model.partial_fit, samples[first : first + batch], check_input=False))
            if overlap(model.components_) >= 0.99:
                return taken
        return np.inf

    batch = min([16, 32, 64, 128, 256, 1000, 4000], key=peer)
    sides = (partial(peer, batch), partial(ours, "gha", folder))
    report.race("GHA to 0.99 overlap, 16 of MNIST's 784", f"IncrementalPCA, batches of {batch}", sides)
    require_close("Our overlap and 1", 1 - overlap(np.load(folder / "output.npy")), 1e-2)
    tracemalloc.start()
    IncrementalPCA(16).partial_fit(samples[:batch]).partial_fit(samples[batch : 2 * batch])
    theirs = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    own = ours("gha", folder).added_mib
    report.note(f"Beyond the input, GHA takes {own:.1f} MiB, and IncrementalPCA {theirs:.1f} MiB.")
