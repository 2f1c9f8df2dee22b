"""What the benchmarks share: running our side, and stating ratios."""

import functools
import gzip
import json
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Timing:
    seconds: float
    #: The process's peak memory, and the part of it that the timed work added. Zero outside Linux.
    peak_mib: float
    added_mib: float


def ours(work: str, folder: Path, threads: int = 1, size: int = 288) -> Timing:
    """Our side of `work` on the arrays in `folder`. The size is a number of units."""
    command = [our_program(), work, str(folder), str(threads), str(size)]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return Timing(*map(float, printed.split()))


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


@functools.cache
def say_once(line: str) -> None:
    print(line, flush=True)


def require_close(what: str, error: float, limit: float) -> None:
    """Stops the benchmark unless both sides computed the same thing."""
    say_once(f"{what}: the two sides differ by {error:.0e} (limit {limit:.0e})")
    if not error <= limit:
        raise SystemExit(f"{what}: the two sides do not compute the same thing")


def require_weights(folder: Path, **weights: Array) -> None:
    for name, theirs in weights.items():
        before, after = (np.load(folder / f"{when}-{name}.npy") for when in ["before", "after"])
        error = np.linalg.norm(theirs - after) / np.linalg.norm(after - before)
        require_close(f"Change of the {name} weights", float(error), 1e-3)


def peak_flops() -> float:
    """Single-precision operations a second, in a loop of nothing but fused multiply-adds."""
    return 1e10 / ours("peak", ROOT).seconds


def spread(values: Sequence[float], decimals: int = 1) -> str:
    figures = [statistics.median(values), min(values), max(values)]
    return "{} ({} to {})".format(*(f"{x:,.0f}" if x >= 20 else f"{x:.{decimals}f}" for x in figures))


def milliseconds(seconds: float) -> str:
    """Returns a time in milliseconds, to three significant digits."""
    return f"{float(f'{1e3 * seconds:.3g}'):,g}"


class Report:
    """The table of ratios."""

    def __init__(self) -> None:
        self.rows: list[str] = []

    def race(
        self,
        work: str,
        peer: str,
        sides: tuple[Callable[[], float], Callable[[], Timing]],
        items: float = 1,
        flops: float | None = None,
    ) -> None:
        """Times the sides in turn. The peer's seconds and `flops` are for one item, and ours for `items`."""
        times = [(sides[0](), sides[1](), peak_flops()) for _ in range(ROUNDS)]
        ratios = [theirs * items / own.seconds for theirs, own, _ in times]
        own_seconds = statistics.median(own.seconds for _, own, _ in times) / items
        shares = [(flops or 0) * items / own.seconds / peak for _, own, peak in times]
        cells = [
            work,
            peer,
            milliseconds(own_seconds),
            spread(ratios),
            f"{times[0][1].peak_mib:.0f}",
            f"{statistics.median(shares):.0%}" if flops else "–",
        ]
        self.add(cells)

    def alone(self, work: str, own: Timing, items: float) -> None:
        """Adds our time for one of `items`, where there is no peer."""
        self.add([work, "–", milliseconds(own.seconds / items), "–", f"{own.peak_mib:.0f}", "–"])

    def add(self, cells: list[str]) -> None:
        self.rows.append(f"| {' | '.join(cells)} |")
        print(self.rows[-1], flush=True)

    def note(self, sentence: str) -> None:
        """Prints a measurement that the table leaves out."""
        print(f"- {sentence}", flush=True)

    def markdown(self) -> str:
        header = "| Work | Peer | Our time (ms) | Times faster | Our memory (MiB) | Share of peak |"
        return "\n".join([header, "|---" * 6 + "|", *self.rows])
