"""Remake data/letters.tsv by counting the characters of an English text.

A run of white space counts as one space, and an opening quote (`) as an apostrophe.
"""

import argparse
from collections import Counter
from pathlib import Path

OUT = Path(__file__).resolve().parents[1] / "data" / "letters.tsv"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path)
    text = " ".join(parser.parse_args().text.read_text(encoding="latin-1").split()).replace("`", "'")
    counts = Counter(character for character in text if " " <= character <= "~")
    rows = [f"{ord(character)}\t{count}\n" for character, count in counts.most_common()]
    OUT.write_text("code_point\tcount\n" + "".join(rows), encoding="ascii")


if __name__ == "__main__":
    main()
