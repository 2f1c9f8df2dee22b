"""Times mutual information beside scikit-learn, and Gabor fits beside SciPy, each on one thread."""

import tempfile
from pathlib import Path

import numpy as np
from harness import ROUNDS, Array, ours, report, require_close, seconds
from scipy.optimize import least_squares
from sklearn.feature_selection import mutual_info_regression
from threadpoolctl import threadpool_limits

SAMPLES = 50_000
ROWS, COLUMNS = np.divmod(np.arange(144.0), 12)


def codes(samples: int, units: int, active: float) -> Array:
    """Correlated Gaussians, rectified so that this share of them is not zero."""
    rng = np.random.default_rng(1)
    z = 0.6 * rng.standard_normal((samples, 1)) + 0.8 * rng.standard_normal((samples, units))
    return np.asarray(
        z if active == 1 else np.maximum(z - np.quantile(z[:SAMPLES], 1 - active), 0), np.float32
    )


def information(folder: Path, units: int, active: float) -> None:
    values = codes(SAMPLES, units, active)
    np.save(folder / "input.npy", values)
    pairs, sample = units * (units - 1) / 2, values[:, :5].astype(float)

    def peer() -> Array:
        return np.asarray(mutual_info_regression(sample[:, 1:], sample[:, 0], random_state=0))

    rounds = [(seconds(peer) / 4, ours("information", folder) / pairs) for _ in range(ROUNDS)]
    # At 10% the peer breaks the ties with noise, and is that much less exact.
    error = np.abs(np.load(folder / "output.npy")[0, 1:5] - peer()).max()
    require_close("Mutual information", float(error), 1e-4 if active == 1 else 2e-2)
    report(f"MI, each pair of {units} units, {active:.0%} active", "scikit-learn", rounds)
    report(
        "The same on two threads", "one", [(own, ours("information", folder, 2) / pairs) for _, own in rounds]
    )
    if active == 1:
        rounds = [(seconds(peer) / 4, ours("single-pairs", folder) / 20) for _ in range(ROUNDS)]
        report("MI, one dense pair alone", "scikit-learn", rounds)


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


def gabors(folder: Path) -> None:
    rng = np.random.default_rng(2)
    drawn = rng.uniform([3, 3, 1.5, 1.5, 0.1, 0, 0, 1], [8, 8, 3, 3, 0.35, np.pi, 2 * np.pi, 1], (4000, 8))
    kernels = np.array([gabor(params)[0] + 0.05 * rng.standard_normal(144) for params in drawn], np.float32)
    np.save(folder / "input.npy", kernels)
    sample = kernels[:40].astype(float)
    rounds = [
        (seconds(lambda: list(map(scipy_fit, sample))) / 40, ours("gabors", folder) / 4000)
        for _ in range(ROUNDS)
    ]
    excess = np.load(folder / "output.npy")[:40, 0] / list(map(scipy_fit, sample)) - 1
    require_close("The SSD of our worst fit", float(max(excess.max(), 0)), 1e-3)
    report("Gabor fit, 12x12", "SciPy", rounds)
    report("The same on two threads", "one", [(own, ours("gabors", folder, 2) / 4000) for _, own in rounds])


def growth(folder: Path) -> None:
    small, large = SAMPLES, 10 * SAMPLES
    for active in [1, 0.1]:
        taken = []
        for samples in (small, large):
            np.save(folder / "input.npy", codes(samples, 32, active))
            taken.append(ours("information", folder))
        bound = large * np.log(large) / (small * np.log(small))
        factor = taken[1] / taken[0]
        print(f"MI, {active:.0%} active, ten times the samples: {factor:.1f} times (n log n: {bound:.1f})")


def main() -> None:
    with tempfile.TemporaryDirectory() as name, threadpool_limits(1):
        information(Path(name), 24, 1)
        information(Path(name), 288, 0.1)
        gabors(Path(name))
        growth(Path(name))


if __name__ == "__main__":
    main()
