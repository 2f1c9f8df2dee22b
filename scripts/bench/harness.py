"""What the benchmarks share: running our side, and stating a ratio."""

import functools
import gzip
import json
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import numpy.typing as npt
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
ROUNDS = 3

Array = npt.NDArray[np.floating]


@functools.cache
def our_program() -> str:
    """Builds the `timed` example, and returns its path."""
    command = ["cargo", "build", "--release", "--example", "timed", "--message-format=json"]
    lines = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    paths = [json.loads(line).get("executable") for line in lines.splitlines()]
    return next(str(path) for path in paths if path and Path(path).stem == "timed")


def ours(work: str, folder: Path, threads: int = 1) -> float:
    """The seconds that our side takes for `work` on the arrays in `folder`."""
    command = [our_program(), work, str(folder), str(threads)]
    return float(subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout)


def digits() -> Array:
    """The shipped digits: shrunk, whitened, and split into ON and OFF."""
    packed = (ROOT / "data/mnist-excerpt/train-images-idx3-ubyte.gz").read_bytes()
    images = np.frombuffer(gzip.decompress(packed), np.uint8, offset=16).reshape(-1, 28, 28)
    small = np.array([Image.fromarray(image).resize((12, 12)) for image in images]) / 255
    f = np.hypot(*np.meshgrid(np.fft.fftfreq(12), np.fft.fftfreq(12)))
    white = np.fft.ifft2(np.fft.fft2(small) * f * np.exp(-((f / 0.4) ** 4))).real.reshape(-1, 144)
    split = np.maximum(np.hstack([white, -white]), 0)
    return np.asarray(split / np.median(split.max(axis=1)), np.float32)


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def require_close(what: str, error: float, limit: float) -> None:
    """Stops the benchmark unless both sides computed the same thing."""
    print(f"{what}: the two sides differ by {error:.1e} (limit {limit:.0e})")
    if not error <= limit:
        raise SystemExit(f"{what}: the two sides do not compute the same thing")


def report(work: str, peer: str, rounds: Sequence[tuple[float, float]]) -> None:
    """Prints the ratio from rounds of (the peer's seconds, ours)."""
    ratios = [theirs / own for theirs, own in rounds]
    theirs, own = (1e3 * statistics.median(side) for side in zip(*rounds, strict=True))
    print(
        f"{work}: {own:.4g} ms against {theirs:.4g} ms for {peer}: "
        f"{statistics.median(ratios):.1f} times faster ({min(ratios):.1f} to {max(ratios):.1f})"
    )
