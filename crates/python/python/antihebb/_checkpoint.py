"""The checkpoint of a rule in Python: an NPZ file of its arrays, with the rest as JSON under `antihebb`."""

import glob
import hashlib
import json
import os
import time
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from ._arguments import Singles
from ._rows import Lazy

FORMAT = 1
INTERVAL = 60


class Checkpoint:
    def __init__(self, path: Path, every: int | None) -> None:
        self.path, self.every, self.time, self.seen = path, every, time.monotonic(), 0
        self.run: dict[str, Any] = {}
        self.learned: dict[str, Any] = {}
        # A killed run cannot remove its temporary file.
        for abandoned in path.parent.glob(f".{glob.escape(path.name)}.[0-9]*.tmp"):
            abandoned.unlink(missing_ok=True)
        if path.exists():
            self.read()
        self.seed: int | None = self.run.get("seed")

    def read(self) -> None:
        try:
            with np.load(self.path, allow_pickle=False) as file:
                arrays = dict(file)
            header = json.loads(str(arrays.pop("antihebb")))
            if header["format"] <= FORMAT:
                # A NumPy scalar comes back as one.
                self.learned = header["values"] | {name: array[()] for name, array in arrays.items()}
                self.run = header["run"]
                return
        except (BadZipFile, EOFError, KeyError, TypeError, ValueError):
            raise ValueError(
                f"{self.path} is not a rule's checkpoint, or is damaged: give another path"
            ) from None
        raise ValueError(f"{self.path} has format {header['format']}: upgrade antihebb")

    def resume(self, rule: str, seed: int, inputs: Singles | Lazy, goal: int) -> dict[str, Any]:
        """What the same run had learned, if anything."""
        digest = hashlib.sha256()
        for block in inputs.blocks() if isinstance(inputs, Lazy) else [inputs]:
            digest.update(np.ascontiguousarray(block, np.float32).data)
        run = {"rule": rule, "seed": seed, "input": f"{inputs.shape} {digest.hexdigest()}"}
        for key, then in self.run.items():
            if then != run[key]:
                raise ValueError(
                    f"{self.path} has the {key} {then}, not {run[key]}: repeat it, or give another path"
                )
        self.run, self.seen = run, self.learned.get("n_samples_seen_", 0)
        if self.seen > goal:
            raise ValueError(f"{self.path} has seen {self.seen} samples already: ask for at least as many")
        return self.learned

    def is_due(self, seen: int) -> bool:
        return (
            seen // self.every > self.seen // self.every
            if self.every
            else time.monotonic() > self.time + INTERVAL
        )

    def save(self, learned: dict[str, Any]) -> None:
        arrays: dict[str, Any] = {
            name: value
            for name, value in learned.items()
            if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject
        }
        values = {name: value for name, value in learned.items() if name not in arrays}
        for name, value in values.items():
            if not isinstance(value, int | float | str | None):
                raise ValueError(f"a checkpoint cannot hold `{name}`: keep what learns in numbers and arrays")
        header = json.dumps({"format": FORMAT, "run": self.run, "values": values})
        self.path.parent.mkdir(parents=True, exist_ok=True)
        temporary = self.path.with_name(f".{self.path.name}.{os.getpid()}.tmp")
        try:
            with temporary.open("wb") as file:
                np.savez(file, antihebb=header, **arrays)
                file.flush()
                os.fsync(file.fileno())
            temporary.replace(self.path)
        finally:
            temporary.unlink(missing_ok=True)
        self.time, self.seen = time.monotonic(), learned["n_samples_seen_"]
