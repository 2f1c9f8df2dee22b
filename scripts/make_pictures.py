"""Remake the shipped scenes and photographs: `make_pictures.py WALLPAPERS SKIMAGE_DATA`.

WALLPAPERS holds the photographs of Debian's lomiri-wallpapers-16.04 20.04.0-2, and SKIMAGE_DATA is the
`skimage/data` folder of scikit-image 0.26.0.
"""

import shutil
import sys
from pathlib import Path

from PIL import Image

DATA = Path(__file__).resolve().parents[1] / "data"
# The photograph, and the left, top and side of a square.
CROPS = [
    ("life", 0, 0, 1536),
    ("life", 1552, 520, 1536),
    ("aitzgorri", 0, 200, 1536),
    ("aitzgorri", 1552, 200, 1536),
    ("picosdeeuropa", 0, 816, 1632),
    ("picosdeeuropa", 1632, 400, 1632),
    ("sunset", 250, 1100, 1700),
    ("seeding", 500, 0, 2988),
]


def main(wallpapers: Path, samples: Path) -> None:
    for number, (name, left, top, side) in enumerate(CROPS, 1):
        photograph = Image.open(next(wallpapers.rglob(f"{name}_*.jpg"))).convert("L")
        square = photograph.crop((left, top, left + side, top + side))
        square.resize((512, 512), Image.Resampling.LANCZOS).save(
            DATA / f"natural/{number:02}_{name}.png", optimize=True
        )
    for number, name in enumerate(["grass", "gravel"], 9):
        Image.open(samples / f"{name}.png").convert("L").save(
            DATA / f"natural/{number:02}_{name}.png", optimize=True
        )
    for name in ["camera", "chelsea", "astronaut"]:
        shutil.copyfile(samples / f"{name}.png", DATA / f"photos/{name}.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
