"""Times the similarity of eight wide layers beside NumPy and rsatoolbox.

Our side reads the files, checks them and gives intervals too. The peers start from arrays in memory.
"""

import json
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np
import rsatoolbox
from harness import Array, Report, ours, require_close, seconds
from threadpoolctl import threadpool_limits

LAYERS, SAMPLES, UNITS, THREADS = 8, 10_000, 2_048, 2
PAIRS = list(combinations_with_replacement(range(LAYERS), 2))

Matrices = dict[str, Array]


def layers(samples: int) -> list[Array]:
    """The layers of a random rectifying network, whose input's spectrum falls as one over the rank."""
    rng = np.random.default_rng(0)
    code = (
        rng.standard_normal((samples, UNITS), np.float32) / np.arange(1, UNITS + 1, dtype=np.float32) ** 0.5
    )
    found = []
    for _ in range(LAYERS):
        code = np.maximum((code - code.mean(0)) @ rng.standard_normal((UNITS, UNITS), np.float32), 0)
        code /= code.std()
        found.append(code)
    return found


def symmetric(values: list[float]) -> Array:
    matrix = np.zeros((LAYERS, LAYERS))
    for (first, second), value in zip(PAIRS, values, strict=True):
        matrix[first, second] = matrix[second, first] = value
    return matrix


def normalised(matrix: Array) -> Array:
    return np.asarray(matrix / np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal())))


def centred(codes: list[Array]) -> list[Array]:
    return [code - code.mean(0) for code in codes]


def cka_and_rsa(codes: list[Array], products: Array) -> Matrices:
    """Both follow from the samples' lengths, and from the inner `products` of the Gram matrices."""
    n = len(codes[0])
    lengths = np.array([np.einsum("ij,ij->i", code, code) for code in codes], np.float64)
    diagonal = lengths @ lengths.T
    traces = np.outer(lengths.sum(1), lengths.sum(1))
    return {
        "cka": normalised(products - diagonal * n / (n - 2) + traces / ((n - 1) * (n - 2))),
        "rsa": normalised(2 * n * diagonal + 2 * traces + 4 * products - 4 * n * traces / (n - 1)),
    }


def through_units(codes: list[Array]) -> Matrices:
    """All three measures, from single-precision products of the units, with a thread for each pair.

    Singular values are the roots of eigenvalues, which is quicker than LAPACK's SVD.
    """
    codes = centred(codes)

    def of_pair(pair: tuple[int, int]) -> tuple[float, float]:
        crossed = (codes[pair[0]].T @ codes[pair[1]]).astype(np.float64)
        nuclear = np.trace(crossed)
        if pair[0] != pair[1]:
            nuclear = np.sqrt(np.linalg.eigvalsh(crossed.T @ crossed).clip(0)).sum()
        return float(np.vdot(crossed, crossed)), float(nuclear)

    with threadpool_limits(1, "blas"), ThreadPoolExecutor(THREADS) as pool:
        products, nuclear = (symmetric(list(own)) for own in zip(*pool.map(of_pair, PAIRS), strict=True))
    return cka_and_rsa(codes, products) | {"procrustes": normalised(nuclear)}


def through_samples(codes: list[Array]) -> Matrices:
    """CKA and RSA from whole Gram matrices, which is quicker for these two but takes 3.2 GB."""
    codes = centred(codes)
    with threadpool_limits(1, "blas"), ThreadPoolExecutor(THREADS) as pool:
        grams = list(pool.map(lambda code: code @ code.T, codes))

        def of_rows(first: int) -> Array:
            rows = np.array([gram[first : first + 10].ravel() for gram in grams])
            return np.asarray(rows @ rows.T, np.float64)

        return cka_and_rsa(codes, np.sum(list(pool.map(of_rows, range(0, len(codes[0]), 10))), axis=0))


def by_rsatoolbox(codes: list[Array]) -> Matrices:
    """RSA alone: its CKA is not debiased, and its Bures similarity decomposes 10,000 x 10,000 values.

    It needs double precision: in single, its sums over 50 million distances are off by 0.2.
    """
    codes = [code.astype(np.float64) for code in codes]
    with threadpool_limits(THREADS, "blas"):
        rdms = rsatoolbox.rdm.concat(
            [rsatoolbox.rdm.calc_rdm(rsatoolbox.data.Dataset(code)) for code in codes]
        )
        return {"rsa": rsatoolbox.rdm.compare(rdms, rdms, "corr")}


def save(folder: Path, codes: list[Array]) -> None:
    for number, code in enumerate(codes):
        np.save(folder / f"layer{number}.npy", code)


def race(folder: Path, report: Report, work: str, peer: str, compute: Callable[[], Matrices]) -> None:
    theirs: Matrices = {}
    sides = (lambda: seconds(lambda: theirs.update(compute())), partial(ours, work, folder, THREADS, LAYERS))
    measures = "CKA, RSA and Procrustes" if work == "similarity" else "CKA and RSA"
    report.race(f"{measures} of eight layers of 10,000 x 2,048", peer, sides)
    found = json.loads((folder / "similarity.json").read_text())
    found["procrustes"] = found["plain"]["procrustes"]
    for name, matrix in theirs.items():
        require_close(f"{name} beside {peer}", float(np.abs(matrix - found[name]).max()), 1e-4)


def run(folder: Path, report: Report) -> None:
    codes = layers(SAMPLES)
    save(folder, codes)
    race(folder, report, "similarity", "NumPy", partial(through_units, codes))
    race(folder, report, "cka", "NumPy", partial(through_samples, codes))
    race(folder, report, "cka", "rsatoolbox, RSA alone", partial(by_rsatoolbox, codes))
    peaks = []
    for copies in [1, 4]:
        save(folder, [np.tile(code, (copies, 1)) for code in codes[:2]])
        peaks.append(ours("similarity", folder, THREADS, 2).peak_mib)
    report.note(
        f"The similarity of two layers of 10,000 x 2,048 takes {peaks[0]:.0f} MiB, "
        f"and {peaks[1]:.0f} MiB with four times the rows."
    )
