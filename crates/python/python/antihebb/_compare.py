"""Any models on every suite, on equal terms."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from sklearn.base import clone

from . import _native
from ._adapter import Adapter, Transformer
from ._arguments import PathName, RandomState, Singles, as_json, seed
from ._base import _MODELS, Estimator
from ._display import Brief
from ._rule import Rule

Model = str | os.PathLike[str] | Transformer


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Brief):
    """What `compare` found."""

    standings: dict[str, dict[str, Any]]
    """For each suite: the `ranked` models, the `groups` that cannot be told apart, and the `unranked`."""
    rows: list[dict[str, Any]]
    """One for each model and suite, as in `compare.json`."""
    _headlines: list[list[list[str]]]

    def place(self, model: str, suite: str) -> dict[str, Any]:
        """The `score`, `lead` and `ranks` of `model` on `suite`, and the models that it `beats`.

        Raises
        ------
        KeyError
            If it is not ranked there. The message says why.
        """
        standings = self.standings[suite]
        for place in standings["ranked"]:
            if place["model"] == model:
                return dict(place)
        reasons = {own["model"]: own["reason"] for own in standings["unranked"]}
        raise KeyError(f"{model} is not ranked on {suite}: {reasons.get(model, 'it has no row there')}")

    def _tables(self) -> list[list[list[str]]]:
        return self._headlines

    def __repr__(self) -> str:
        return self._text()


def compare(
    *models: Model | Sequence[Model] | Mapping[str, Model],
    scale: Literal["smoke", "standard", "paper"] = "standard",
    random_state: RandomState = 1,
    alone: bool = False,
    out: PathName | None = None,
    overwrite: bool = False,
    images: PathName | None = None,
    data_dir: PathName | None = None,
    offline: bool = False,
) -> Comparison:
    """Puts models through every suite with equal sizes, data and tuning, as `antihebb compare` does.

    Parameters
    ----------
    *models
        Shipped models, their names, files of equations, `Rule`s, or scikit-learn transformers that have
        `n_components`. A dict names them. Each lends its parameters, and is not changed. The attribute `tune`
        of a `Rule` or a transformer names the rates that may be tuned. With no model, all shipped ones run.
    alone : bool
        Leave out the shipped results. They are joined only where the seed and the data are the same.
    out : path, optional
        A folder for `report.html`, `compare.json` and `compare.csv`.

    Examples
    --------
    >>> import antihebb
    >>> found = antihebb.compare("competitive", scale="smoke", offline=True)
    >>> "random" in found.place("competitive", "bars")["beats"]
    True
    """
    for name in ("compare.json", "compare.csv", "report.html"):
        if out is not None and not overwrite and (path := Path(out) / name).exists():
            raise FileExistsError(f"{path} exists: pass overwrite=True to replace it")
    entries = []
    for given in models:
        if isinstance(given, Mapping):
            entries += [(str(label), *_entry(model)[1:]) for label, model in given.items()]
        else:
            entries += [_entry(model) for model in (given if isinstance(given, list | tuple) else [given])]
    if models and not entries:
        raise ValueError("the list of models is empty: give one, or no argument to run all shipped ones")
    choices: dict[str, Any] = {
        "scale": scale,
        "seed": seed(random_state),
        "dataset": "mnist",
        "colour": False,
    }
    choices |= {"images": images, "data_dir": data_dir, "offline": offline}
    found = _native.compare(entries, choices, bool(alone), out)
    return Comparison({own["suite"]: own for own in found["standings"]}, found["rows"], found["tables"])


def _entry(model: Any) -> tuple[str, str, str, "Entrant | None"]:
    """A model's label, its name if it is shipped, its parameters as JSON, and itself if it is not."""
    if isinstance(model, str | os.PathLike):
        return Path(model).name, os.fspath(model), "{}", None
    if isinstance(model, Estimator) and type(model) in _MODELS.values():
        return model._label(), model._model, model._changes(), None
    entrant = Entrant(model)
    return type(model).__name__, "", entrant.settings(), entrant


class Entrant:
    """Makes copies of a user's object at the size and with the rates of each trial."""

    def __init__(self, model: Any) -> None:
        if isinstance(model, type) or not all(
            hasattr(model, own) for own in ("fit", "transform", "get_params")
        ):
            raise TypeError(f"{model!r} is not a scikit-learn transformer, a shipped model or its name")
        self.model = clone(model)
        self.params = model.get_params()
        if "n_components" not in self.params:
            raise TypeError(f"{model!r} has no parameter n_components, by which its size is set")
        tune = getattr(model, "tune", ())
        self.tuned = [tune] if isinstance(tune, str) else list(tune)
        for name in self.tuned:
            if not isinstance(self.params.get(name), float):
                raise ValueError(f"`tune` names {name!r}, which is not a parameter with a float as its value")

    def settings(self) -> str:
        others = {name: value for name, value in self.params.items() if name != "n_components"}
        return as_json(
            {
                "units": 1,
                "identity": f"{type(self.model).__name__} {id(type(self.model)):x} {others}",
                "is_sequence": isinstance(self.model, Rule) and self.model.order == "sequence",
                "tune": {name: self.params[name] for name in self.tuned},
            }
        )

    def fit(
        self, inputs: Singles, rows: list[int], settings: tuple[int, str], root: int
    ) -> tuple[Adapter, Singles]:
        """Trains a copy, a `Rule` on these `rows` of `inputs` in turn. Returns it, and its fields."""
        units, rates = settings
        model = clone(self.model).set_params(n_components=units, **json.loads(rates))
        if "random_state" in self.params:
            model.set_params(random_state=root % 2**32)
        if isinstance(model, Rule):
            model.partial_fit(inputs[rows])
        else:
            model.fit(inputs.copy())
        adapter = Adapter(model)
        return adapter, adapter.fields(inputs)
