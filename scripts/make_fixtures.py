"""Remake the tests' reference values with NumPy, SciPy, scikit-learn and Pillow."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import linalg, spatial, special, stats
from sklearn.decomposition import FastICA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.feature_selection import mutual_info_classif, mutual_info_regression

CRATES = Path(__file__).resolve().parents[1] / "crates"


def resize(image: NDArray[np.float32], scale: float) -> NDArray[np.float32]:
    """Pillow has MATLAB's antialiased cubic but other edges, so the mirror is added first."""
    margin = 10
    height, width = (int(np.ceil(side * scale)) for side in image.shape)
    box = (margin, margin, margin + width / scale, margin + height / scale)
    padded = Image.fromarray(np.pad(image, margin, mode="symmetric"))
    return np.asarray(padded.resize((width, height), Image.Resampling.BICUBIC, box))


def preprocessing() -> None:
    image = np.random.default_rng(1).random((28, 23), dtype=np.float32)
    frequency = np.hypot(np.fft.fftfreq(28)[:, None], np.fft.fftfreq(23))
    spectrum = np.fft.fft2(image.astype(float)) * frequency * np.exp(-((frequency / 0.4) ** 4))
    arrays = {
        "image": image,
        "shrunk": resize(image, 0.4),
        "enlarged": resize(image, 2.0),
        "whitened": np.fft.ifft2(spectrum).real,
    }
    for name, array in arrays.items():
        np.save(CRATES / "data/tests/fixtures" / name, np.ascontiguousarray(array, dtype="<f4"))


def sparse_codes() -> dict[str, Any]:
    rng = np.random.default_rng(2)
    codes = np.maximum(rng.normal(size=(200, 6)) @ rng.normal(size=(6, 6)) - 0.5, 0).round(2)
    bits = codes != 0
    return {
        "codes": codes,
        "correlation": np.corrcoef(codes.T),
        "kurtosis": [stats.kurtosis(codes, axis=0), np.nan_to_num(stats.kurtosis(codes, axis=1))[:6]],
        "overlap": np.mean(np.cos(linalg.subspace_angles(codes[:, :3], codes[:, 3:])) ** 2),
        "spearman": stats.spearmanr(codes[:, 0], codes[:, 1]).statistic,
        "cosines": 1 - spatial.distance.cdist(codes.T, codes.T, "cosine"),
        "entropy": stats.entropy(np.unique(bits, axis=0, return_counts=True)[1], base=2),
        "bit_entropy": stats.entropy([bits.mean(0), 1 - bits.mean(0)], base=2).sum(),
    }


def discriminant() -> dict[str, Any]:
    """Overlapping classes of unequal size, with a constant unit and one that is the sum of two others."""
    rng = np.random.default_rng(3)
    labels = rng.choice([2, 5, 7], size=600, p=[0.6, 0.3, 0.1])
    codes = (
        (rng.normal(size=(600, 6)) + 0.5 * rng.normal(size=(8, 6))[labels]) @ rng.normal(size=(6, 6))
    ).round(2)
    codes = np.column_stack([codes, np.ones(600), (codes[:, 0] + codes[:, 1]).round(2)])
    result = {"train": codes[:300], "labels": labels[:300], "test": codes[300:]}
    for name, priors in {"uniform": np.full(3, 1 / 3), "empirical": None}.items():
        result[name] = (
            LinearDiscriminantAnalysis(priors=priors).fit(codes[:300], labels[:300]).predict(codes[300:])
        )
    return result


def kraskov(x: NDArray[np.float64], y: NDArray[np.float64], k: int) -> list[float]:
    """Both algorithms, from all distances. scikit-learn has only the first, in one dimension."""
    dx, dy = (spatial.distance.cdist(v / v.std(0), v / v.std(0), "chebyshev") for v in (x, y))
    radius = np.sort(np.maximum(dx, dy))[:, [k]]
    near = np.maximum(dx, dy) <= radius
    first = sum(special.digamma((d < radius).sum(1)).mean() for d in (dx, dy))
    second = sum(special.digamma((d <= (d * near).max(1, keepdims=True)).sum(1) - 1).mean() for d in (dx, dy))
    base = special.digamma(k) + special.digamma(len(x))
    return [base - first, base - 1 / k - second]


def information() -> dict[str, Any]:
    rng = np.random.default_rng(4)
    codes = rng.normal(size=(500, 4)) @ rng.normal(size=(4, 4)) + rng.normal(size=(500, 1))
    codes[:, 2] = np.exp(codes[:, 2])
    labels = np.digitize(codes[:, 0] + codes[:, 1] + codes[:, 3], [-1, 2])
    result = {"codes": codes, "labels": labels}
    for k in [1, 3, 10]:
        result[f"first {k}"] = mutual_info_regression(
            codes[:, 1:], codes[:, 0], n_neighbors=k, random_state=0
        )
        result[f"labels {k}"] = mutual_info_classif(codes, labels, n_neighbors=k, random_state=0)
        result[f"plane {k}"] = np.array(kraskov(codes[:, :1], codes[:, 2:3], k))
        result[f"space {k}"] = np.array(kraskov(codes[:, :3], codes[:, 3:], k))
    return result


def mixture() -> dict[str, Any]:
    """Three independent sources on four inputs, and the mixing that each contrast finds."""
    rng = np.random.default_rng(5)
    sources = np.array([rng.laplace(size=2000), rng.uniform(-2, 2, 2000), rng.exponential(size=2000)]).T
    mixing = np.array([[1, 2, -1, 0], [2, -1, 1, 1], [0, 1, 2, -2]])
    result = {"mixing": mixing, "mixed": (8 * sources).round() @ mixing}
    for contrast in ["logcosh", "exp", "cube"]:
        result[contrast] = FastICA(3, fun=contrast, tol=1e-9, random_state=0).fit(result["mixed"]).mixing_.T
    return result


def main() -> None:
    preprocessing()
    for make in [sparse_codes, discriminant, information, mixture]:
        crate = "core" if make is mixture else "metrics"
        text = json.dumps(
            {key: np.asarray(value).tolist() for key, value in make().items()}, separators=(",", ":")
        )
        (CRATES / f"{crate}/tests/fixtures/{make.__name__}.json").write_text(text + "\n")


if __name__ == "__main__":
    main()
