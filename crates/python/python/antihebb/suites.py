"""The papers' benchmarks, for a shipped model or for any object with `fit` and `transform`."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from . import _arguments, _native
from ._adapter import Adapter, Transformer
from ._arguments import PathName, RandomState, Singles
from ._base import _MODELS, Estimator
from ._display import Brief, leaves

__all__ = ["Outcome", "Transformer", "bars", "classify", "invariance", "occlusion", "run", "scenes"]


@dataclass(frozen=True, eq=False)
class Outcome(Brief):
    """What a suite found."""

    measures: dict[str, Any]
    """Named numbers, with None for one that is undefined."""
    fields: Singles = field(repr=False)
    """Of shape (units, rows, columns), or (units, channels, rows, columns)."""
    shipped: dict[str, "Outcome"] = field(repr=False, default_factory=dict)
    """The outcomes of the shipped models, if they were asked for."""

    def _tables(self) -> list[list[list[str]]]:
        columns = [dict(leaves(own.measures)) for own in [self, *self.shipped.values()]]
        rows = [[key, *(column.get(key, "") for column in columns)] for key in columns[0]]
        return [[["Measure", "This model", *self.shipped], *rows]]


def run(
    suite: Literal["bars", "occlusion", "scenes", "classify", "invariance"],
    model: Transformer,
    *,
    scale: Literal["smoke", "standard", "paper"] = "standard",
    random_state: RandomState = 1,
    compare: bool = False,
    out: PathName | None = None,
    overwrite: bool = False,
    dataset: PathName = "mnist",
    colour: bool = False,
    images: PathName | None = None,
    data_dir: PathName | None = None,
    offline: bool = False,
    **protocol: Any,
) -> Outcome:
    """Fits `model` to the suite's input, and measures it.

    A shipped model lends its parameters, and learns with the suite's samples and seed, as the command does.
    Any other object is fitted in place, a `Rule` with those samples and that seed too. `compare` also runs
    the shipped models, and `out` is a folder for `report.html`, `suite.json` and `suite.csv`. `dataset` is
    "mnist", "fashion-mnist", "cifar10" or a folder of classes, which keeps its `colour` on request. Other
    keywords change the protocol, as `samples=20000` does.
    """
    if isinstance(model, type) or not all(hasattr(model, method) for method in ("fit", "transform")):
        raise TypeError(f"{model!r} is not an object with the methods fit and transform")
    for name in ("suite.json", "suite.csv", "report.html"):
        if out is not None and not overwrite and (path := Path(out) / name).exists():
            raise FileExistsError(f"{path} exists: pass overwrite=True to replace it")
    if isinstance(model, Estimator) and type(model) in _MODELS.values():
        described, foreign = (model._label(), model._model, model._changes()), None
    else:
        described, foreign = (
            (type(model).__name__, "", _arguments.as_json({"repr": repr(model)})),
            Adapter(model),
        )
    choices: dict[str, Any] = {"scale": scale, "seed": _arguments.seed(random_state), "dataset": dataset}
    choices |= {"images": images, "data_dir": data_dir, "offline": offline, "colour": colour}
    own, *others = _native.suite(
        (suite, _arguments.as_json(protocol)), described, foreign, choices, compare, out
    )
    shipped = {name: Outcome(measures, _pictures(fields, shape)) for name, measures, fields, shape in others}
    return Outcome(own[1], _pictures(own[2], own[3]), shipped)


def bars(model: Transformer, **options: Any) -> Outcome:
    """Does it find the 16 lines that its 64 inputs are made of? (Földiák 1990) See `run`."""
    return run("bars", model, **options)


def occlusion(model: Transformer, **options: Any) -> Outcome:
    """Can digits be read from its code as they lose pixels? (Kermani Kolankeh et al. 2015) See `run`."""
    return run("occlusion", model, **options)


def scenes(model: Transformer, **options: Any) -> Outcome:
    """Does it learn the fields and the code of V1? (Wiltschut and Hamker 2009) See `run`."""
    return run("scenes", model, **options)


def classify(model: Transformer, **options: Any) -> Outcome:
    """Can a linear probe read the classes of whole pictures from its code? See `run`."""
    return run("classify", model, **options)


def invariance(model: Transformer, **options: Any) -> Outcome:
    """Does it learn from time what stays the same while a stimulus moves? (Földiák 1991) See `run`."""
    return run("invariance", model, **options)


def _pictures(fields: Singles, shape: list[int] | None) -> Singles:
    if shape is not None:
        return fields.reshape(len(fields), *shape[shape[0] == 1 :])
    return fields.reshape(len(fields), -1, round(fields.shape[1] ** 0.5))
