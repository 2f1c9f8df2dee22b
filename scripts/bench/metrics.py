"""Times mutual information, Gabor fits and LDA beside scikit-learn, ennemi and SciPy."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import ennemi
import numpy as np
from harness import Array, Report, ours, require_close, seconds, spread
from scipy.optimize import least_squares
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.feature_selection import mutual_info_regression

SAMPLES = 50_000
ROWS, COLUMNS = np.divmod(np.arange(144.0), 12)


def codes(samples: int, units: int, active: float) -> Array:
    """Correlated Gaussians, rectified so that this share of them is not zero."""
    rng = np.random.default_rng(1)
    z = 0.6 * rng.standard_normal((samples, 1)) + 0.8 * rng.standard_normal((samples, units))
    return np.asarray(
        z if active == 1 else np.maximum(z - np.quantile(z[:SAMPLES], 1 - active), 0), np.float32
    )


def all_pairs(folder: Path, report: Report, units: int, active: float) -> None:
    values = codes(SAMPLES, units, active)
    np.save(folder / "input.npy", values)
    pairs, sample = units * (units - 1) / 2, values[:, :5].astype(float)

    def peer() -> Array:
        return np.asarray(mutual_info_regression(sample[:, 1:], sample[:, 0], random_state=0))

    own, work = (
        partial(ours, "information", folder),
        f"MI of each pair, {units} x 50,000, {active:.0%} active",
    )
    report.race(work, "scikit-learn, on four pairs", (lambda: seconds(peer) / 4, own), pairs)
    # The peer takes values and not ranks, and at 10% it breaks the ties with noise.
    error = np.abs(np.load(folder / "output.npy")[0, 1:5] - peer()).max()
    require_close("Mutual information", float(error), 2e-2)


def one_pair(folder: Path, report: Report) -> None:
    np.save(folder / "input.npy", codes(SAMPLES, 2, 1))
    x, y = np.load(folder / "input.npy").astype(float).T
    peers: dict[str, Callable[[], Array]] = {
        "scikit-learn": lambda: mutual_info_regression(x[:, None], y, random_state=0),
        "ennemi": lambda: ennemi.estimate_mi(y, x, max_threads=1),
    }
    name = min(peers, key=lambda name: min(seconds(peers[name]) for _ in range(3)))
    sides = (partial(seconds, peers[name]), partial(ours, "single-pairs", folder))
    report.race("MI of one dense pair alone", f"{name}, the faster of two", sides, 20)
    error = np.abs(np.load(folder / "output.npy") - peers[name]()).max()
    require_close("Mutual information", float(error), 1e-4)


def two_threads(what: str, work: str, folder: Path, report: Report) -> None:
    gains = [ours(work, folder).seconds / ours(work, folder, 2).seconds for _ in range(3)]
    report.note(f"Two threads make {what} {spread(gains)} times as fast.")


def gabor(params: Array) -> tuple[Array, Array]:
    """The function on 12x12 pixels, and its Jacobian."""
    x, y, sigma_x, sigma_y, frequency, angle, phase, amplitude = params
    cos, sin, k = np.cos(angle), np.sin(angle), 2 * np.pi * frequency
    across, along = (COLUMNS - x) * cos + (ROWS - y) * sin, (ROWS - y) * cos - (COLUMNS - x) * sin
    u, v = across / sigma_x, along / sigma_y
    envelope = amplitude * np.exp(-0.5 * (u * u + v * v))
    even, odd = envelope * np.cos(k * across - phase), envelope * np.sin(k * across - phase)
    a, b = -even * u / sigma_x - odd * k, -even * v / sigma_y
    by_place = [b * sin - a * cos, -b * cos - a * sin, even * u * u / sigma_x, even * v * v / sigma_y]
    by_wave = [-2 * np.pi * odd * across, a * along - b * across, odd, even / amplitude]
    return even, np.array(by_place + by_wave).T


def scipy_fit(kernel: Array) -> float:
    """The least SSD from four phases at the spectrum's peak, with the analytic Jacobian and our bounds."""
    kernel = kernel / np.abs(kernel).max()
    spectrum = np.abs(np.fft.rfft2(kernel.reshape(12, 12), (24, 24)))
    row, column = np.unravel_index(spectrum.argmax(), spectrum.shape)
    fy, fx = np.fft.fftfreq(24)[row], column / 24
    centre = [np.average(axis, weights=kernel**4) for axis in (COLUMNS, ROWS)]
    bounds = [-1, -1, 0.25, 0.25, 0, -np.inf, -np.inf, 0], [12, 12, 24, 24, 0.5, np.inf, np.inf, 4]
    wave = [np.clip(np.hypot(fx, fy), 0.02, 0.49), np.arctan2(fy, fx)]
    starts = [[*centre, 2, 2, *wave, quarter * np.pi / 2, 1] for quarter in range(4)]
    fits = [
        least_squares(lambda p: gabor(p)[0] - kernel, start, lambda p: gabor(p)[1], bounds)
        for start in starts
    ]
    return float(min(2 * fit.cost for fit in fits))


def gabors(folder: Path, report: Report) -> None:
    rng = np.random.default_rng(2)
    drawn = rng.uniform([3, 3, 1.5, 1.5, 0.1, 0, 0, 1], [8, 8, 3, 3, 0.35, np.pi, 2 * np.pi, 1], (4000, 8))
    kernels = np.array([gabor(params)[0] + 0.05 * rng.standard_normal(144) for params in drawn], np.float32)
    np.save(folder / "input.npy", kernels)
    sample = kernels[:40].astype(float)
    sides = (lambda: seconds(lambda: list(map(scipy_fit, sample))) / 40, partial(ours, "gabors", folder))
    report.race("Gabor fit, 12x12", "SciPy: four starts, analytic Jacobian", sides, 4000)
    excess = np.load(folder / "output.npy")[:40, 0] / list(map(scipy_fit, sample)) - 1
    require_close("The SSD of our worst fit", float(max(excess.max(), 0)), 1e-3)
    two_threads("Gabor fits", "gabors", folder, report)


def growth(folder: Path, report: Report, units: int, active: float) -> None:
    sizes = [SAMPLES, 10 * SAMPLES]
    for size in sizes:
        (folder / str(size)).mkdir(exist_ok=True)
        np.save(folder / str(size) / "input.npy", codes(size, units, active))
    rounds = [[ours("information", folder / str(size)) for size in sizes] for _ in range(3)]
    factors, (small, large) = [large.seconds / small.seconds for small, large in rounds], rounds[0]
    report.note(
        f"From 50,000 to 500,000 samples of {units} units, {active:.0%} active, the time of MI grows "
        f"{spread(factors)} times, where n log n gives {10 * np.log(sizes[1]) / np.log(sizes[0]):.1f}. "
        f"Its memory grows from {small.peak_mib:.0f} to {large.peak_mib:.0f} MiB, which is "
        f"{large.peak_mib * 2**20 / (4 * units * sizes[1]):.1f} times the array."
    )


def lda(folder: Path, report: Report) -> None:
    rng = np.random.default_rng(3)
    labels = np.arange(60_000) % 10
    values = codes(60_000, 288, 0.3) + 0.04 * rng.standard_normal((10, 288), np.float32)[labels]
    np.save(folder / "input.npy", values)

    def peer(solver: str) -> Array:
        return np.asarray(
            LinearDiscriminantAnalysis(solver=solver).fit(values, labels).predict(values[:10_000])
        )

    solver = min(["svd", "lsqr", "eigen"], key=lambda solver: seconds(partial(peer, solver)))
    sides = (lambda: seconds(partial(peer, solver)), partial(ours, "lda", folder))
    # Half of a product, in double precision.
    report.race("LDA, 60,000 x 288", f"scikit-learn's fastest: {solver}", sides, 1, 2 * 60_000 * 288**2)
    require_close("Predictions", float(np.mean(np.load(folder / "output.npy")[0] != peer(solver))), 1e-3)


def run_information(folder: Path, report: Report) -> None:
    all_pairs(folder, report, 288, 0.1)
    all_pairs(folder, report, 32, 1)
    two_threads("MI", "information", folder, report)
    one_pair(folder, report)


def run_growth(folder: Path, report: Report) -> None:
    growth(folder, report, 48, 1)
    growth(folder, report, 96, 0.1)
