"""Remake data/mnist-excerpt from a folder with the four gzipped MNIST files."""

import argparse
import gzip
import struct
from pathlib import Path

OUT = Path(__file__).resolve().parents[1] / "data" / "mnist-excerpt"
KEEP = {"train": 3000, "t10k": 1000}
# Bytes of the header and of one item.
LAYOUT = {"images-idx3-ubyte": (16, 28 * 28), "labels-idx1-ubyte": (8, 1)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mnist", type=Path)
    source: Path = parser.parse_args().mnist
    for part, count in KEEP.items():
        for kind, (header, item) in LAYOUT.items():
            name = f"{part}-{kind}.gz"
            whole = gzip.decompress((source / name).read_bytes())
            excerpt = whole[:4] + struct.pack(">I", count) + whole[8 : header + count * item]
            (OUT / name).write_bytes(gzip.compress(excerpt, mtime=0))


if __name__ == "__main__":
    main()
