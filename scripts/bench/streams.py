"""Files that are read in blocks: against the same work in memory, and against NumPy on a memory map."""

import json
import statistics
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from harness import ROUNDS, Array, Report, Timing, ours, require_close, seconds, spread

UNITS, ROWS, THREADS = 512, 5_000_000, 2
#: The tokens of a sequence, or the positions of a map.
LENGTH = 100
Sums = tuple[Array, ...]


def save(path: Path, rows: int) -> None:
    """Rectified noise, whose class is its row's number modulo 10."""
    rng, file = np.random.default_rng(0), np.lib.format.open_memmap(path, "w+", np.float32, (rows, UNITS))
    noise = rng.standard_normal((50_000, UNITS), np.float32)
    shifts = 0.05 * rng.standard_normal((10, UNITS), np.float32)[np.arange(len(noise)) % 10]
    for start in range(0, rows, len(noise)):
        file[start : start + len(noise)] = np.maximum(np.roll(noise, start // len(noise), 1) + shifts, 0)


def reshape(path: Path, shape: tuple[int, ...]) -> None:
    """Gives an NPY file another shape. Its header keeps its length."""
    with path.open("r+b") as file:
        np.lib.format.write_array_header_1_0(file, {"descr": "<f4", "fortran_order": False, "shape": shape})


def hoyer(sums: Array, squares: Array, length: int) -> Array:
    return np.asarray((length**0.5 - sums / np.sqrt(squares)) / (length**0.5 - 1))


def sparseness(block: Array) -> Sums:
    sizes, rates = np.abs(block, out=block), block
    own = hoyer(sizes @ np.ones(UNITS), np.einsum("ij,ij->i", rates, rates), UNITS)
    return own.sum(), np.ones(len(block)) @ sizes, np.einsum("ij,ij->j", rates, rates)


def kurtosis(block: Array) -> Sums:
    squares = block * block
    powers = [np.einsum("ij,ij->j", squares, other) for other in (block, squares)]
    deviations = np.square(block - block.mean(1, keepdims=True))
    own = UNITS * np.einsum("ij,ij->i", deviations, deviations) / deviations.sum(1) ** 2 - 3
    return own.sum(), np.ones(len(block)) @ block, np.ones(len(block)) @ squares, *powers


def dispersal(block: Array) -> Sums:
    return np.ones(len(block)) @ block, np.einsum("ij,ij->j", block, block)


def by_numpy(path: Path, of_block: Callable[[Array], Sums], rows: int) -> list[Array]:
    """Sums in double precision, from blocks that stay in the cache, on as many threads as ours."""
    codes = np.load(path, mmap_mode="r")

    def part(codes: Array) -> list[Array]:
        total: list[Array] = [np.zeros(())] * 5
        for start in range(0, len(codes), rows):
            total = [*map(np.add, total, of_block(codes[start : start + rows].astype(np.float64)))]
        return total

    with ThreadPoolExecutor(THREADS) as pool:
        return [
            np.sum(own, axis=0)
            for own in zip(*pool.map(part, np.array_split(np.asarray(codes), THREADS)), strict=True)
        ]


PEERS: dict[str, tuple[Callable[[Array], Sums], Callable[[list[Array], int], float]]] = {
    "sparseness": (sparseness, lambda sums, rows: float(sums[0] / rows)),
    "kurtosis": (kurtosis, lambda sums, rows: float(sums[0] / rows)),
    "dispersal": (dispersal, lambda sums, rows: float(np.var(sums[0] / rows))),
}


def timed(work: str, file: Path, **settings: object) -> Timing:
    """Times our side of `work` on `file`."""
    (file.parent / "stream.json").write_text(json.dumps({"work": work, "file": str(file), **settings}))
    return ours("stream", file.parent, THREADS)


def save_files(folder: Path) -> tuple[Path, Path]:
    """Writes a file of 1 GB and one of 10 GB."""
    small, large = folder / "small.npy", folder / "large.npy"
    save(small, ROWS // 10)
    save(large, ROWS)
    return small, large


def run(folder: Path, report: Report) -> None:
    small, large = save_files(folder)
    for work, (of_block, figure) in PEERS.items():
        rows = min(
            [64, 128, 256, 512, 2048], key=lambda rows: seconds(partial(by_numpy, small, of_block, rows))
        )
        timed(work, small)
        error = (
            figure(by_numpy(small, of_block, rows), ROWS // 10) / float((folder / "figure").read_text()) - 1
        )
        require_close(work.capitalize(), abs(error), 1e-9)
        sides = partial(seconds, partial(by_numpy, large, of_block, rows)), partial(timed, work, large)
        report.race(f"{work.capitalize()} of a 10 GB file", "NumPy on a memory map, in blocks", sides)


def run_scaling(folder: Path, report: Report) -> None:
    """Measures the cost of streaming beside an array in memory, for more rows and for other axes."""
    small, large = save_files(folder)
    for work in [*PEERS, "dead", "correlation", "lda", "probe", "train", "encode"]:
        rounds = [(timed(work, small), timed(work, small, held=True)) for _ in range(ROUNDS)]
        whole, tenth = timed(work, large), statistics.median(own.seconds for own, _ in rounds)
        cost = spread([own.seconds / held.seconds for own, held in rounds], 2)
        report.note(
            f"`{work}` of a cached 1 GB file takes {cost} times as long as of an array in memory. Ten times "
            f"the rows take {whole.seconds / tenth:.1f} times the time, and {whole.peak_mib:.0f} MiB against "
            f"{rounds[0][0].peak_mib:.0f}."
        )

    sequences, mask = ROWS // LENGTH, folder / "mask.npy"
    np.save(mask, np.arange(LENGTH) < np.random.default_rng(0).integers(LENGTH // 2, LENGTH, (sequences, 1)))
    tokens, maps = (sequences, LENGTH, UNITS), (sequences, UNITS, LENGTH)
    layouts: list[tuple[str, tuple[int, ...], dict[str, object]]] = [
        ("tokens, with `--units-axis -1`", tokens, {"units_axis": -1}),
        ("tokens with a `--mask`", tokens, {"units_axis": -1, "mask": str(mask)}),
        (
            "tokens with a `--mask` and `--pool`",
            tokens,
            {"units_axis": -1, "mask": str(mask), "pool": "mean"},
        ),
        ("maps, with `--units-axis 1`", maps, {"units_axis": 1}),
    ]
    for name, shape, settings in layouts:
        pairs = []
        for _ in range(ROUNDS):
            reshape(large, (ROWS, UNITS))
            plain = timed("sparseness", large)
            reshape(large, shape)
            pairs.append((timed("sparseness", large, **settings), plain))
        cost = spread([own.seconds / plain.seconds for own, plain in pairs], 2)
        report.note(
            f"`sparseness` of the 10 GB file as {name} takes {cost} times as long as of plain rows, "
            f"and {max(own.peak_mib for own, _ in pairs):.0f} MiB."
        )
