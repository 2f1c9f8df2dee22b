"""The options of a run of training, as the compiled module takes them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ._arguments import PathName, count
from ._axes import Axes


class RunOptions(Axes, total=False):
    """The keywords of `fit`, which describes them."""

    checkpoint: PathName | None
    checkpoint_every: int | None
    order: Literal["random", "epochs", "sequence"] | None
    freeze: str | Sequence[str] | None
    record: bool | str | Sequence[str] | None
    record_every: int | None
    report: PathName | None
    curve: bool


@dataclass
class Plan:
    """What the compiled module needs to know of a fit."""

    model: str
    #: The parameters, as JSON. The units are chosen to suit the input unless they stand here.
    changes: str
    prepare: bool
    samples: int | None = None
    seed: int = 0
    names: list[str] = field(default_factory=list)
    order: str | None = None
    frozen: list[str] = field(default_factory=list)
    curve: bool = False


@dataclass
class Monitor:
    """What to record of a run, and where to draw it."""

    #: With none, all arrays and the output are recorded.
    names: list[str]
    every: int | None
    report: PathName | None
    #: What the page calls the model.
    label: str


class DivergenceError(ValueError):
    """Training has diverged.

    Attributes
    ----------
    model : Estimator
        The last good model: a fitted copy from shortly before the values ran away.
    """

    model: Any = None


def names_in(given: str | Sequence[str] | None) -> list[str]:
    """The names in a list, or in a text with commas between them."""
    return [name.strip() for name in given.split(",")] if isinstance(given, str) else list(given or [])


def axes_in(options: RunOptions) -> Any:
    """Those of the `options` that say what the axes of the input are, and any that are unknown."""
    others = RunOptions.__optional_keys__ - Axes.__optional_keys__
    return {key: value for key, value in options.items() if key not in others}


def monitor_of(options: RunOptions, label: str) -> Monitor | None:
    """The monitor that the `options` ask for, if they ask for one."""
    record = options.get("record")
    every = options.get("record_every")
    report = options.get("report")
    if (record is None or record is False) and every is None and report is None:
        return None
    names = [] if isinstance(record, bool) else names_in(record)
    return Monitor(names, None if every is None else count("record_every", every, 1), report, label)
