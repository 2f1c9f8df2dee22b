"""A model that is given as equations."""

import copy
import os
from pathlib import Path
from typing import Any, Literal, Self

from . import _native
from ._arguments import Group, PathName, RandomState, as_json
from ._online import OnlineEstimator

_SHARED = ("units", "solver", "kernels", "equations")


class Equations(OnlineEstimator):
    """Any rule, as a TOML file of equations. Each of the file's parameters is one of the estimator.

    Parameters
    ----------
    source : str or path, default="foldiak"
        The text of the file, its path, or a name that `antihebb models` lists. A fitted model keeps the text.
    n_components : int or None, default=None
        The size of the layer. None is the file's, or 16.
    solver : dict or None, default=None
        The keys of the file's solver that change.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned, or a plain walk of each equation's tree.
    n_samples : int or None, default=None
        The rows that `fit` learns from. None is the file's `samples`, or else 50,000, or 200,000 for a
        linear rule on centred input.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the file `needs`.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.
    **parameters : float
        Other values for those under `[parameters]`, and for any `batch`.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        The first weights that come from the input.
    weights_ : dict of str to ndarray
        All weights and variables, under their names in the file.
    variables_ : list of str
        What can be traced or recorded besides.
    record_ : dict of str to ndarray
        What the last run was asked to record, and its `samples_seen`.
    history_ : list of dict
        What has been done to the model besides its first training.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.Equations("bcm", 4, tau=50, n_samples=200).fit_transform(bars).shape
    (200, 4)
    """

    _model = "equations"

    def __init__(
        self,
        source: PathName = "foldiak",
        n_components: int | None = None,
        *,
        solver: Group = None,
        kernels: Literal["tuned", "plain"] = "tuned",
        n_samples: int | None = None,
        prepare: bool = True,
        random_state: RandomState = None,
        **parameters: float,
    ) -> None:
        self.source, self.n_components, self.solver, self.kernels = source, n_components, solver, kernels
        self.n_samples, self.random_state, self._given = n_samples, random_state, parameters
        self.prepare = prepare

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The parameters, with the file's own if it can be read."""
        return dict(super().get_params(deep)) | (self._own() or {}) | self._given

    def set_params(self, **params: Any) -> Self:
        """Changes parameters, of which a new `source` comes first."""
        fixed = self._get_param_names()
        super().set_params(**{key: value for key, value in params.items() if key in fixed})
        given, known = {key: value for key, value in params.items() if key not in fixed}, self._own()
        if known is not None and (unknown := [key for key in given if key not in known]):
            raise ValueError(f"the equations have no parameter {unknown[0]!r}: choose from {list(known)}")
        self._given = self._given | given
        return self

    def __getattr__(self, name: str) -> Any:
        may_be_parameter = not (name.startswith("_") or name.endswith("_")) and "_given" in vars(self)
        if may_be_parameter and name in (params := self.get_params()):
            return params[name]
        # For the usual error.
        return object.__getattribute__(self, name)

    def __setattr__(self, name: str, value: Any) -> None:
        is_plain = name.startswith("_") or name.endswith("_") or name in self._get_param_names()
        if not is_plain and name in self.get_params():
            self.set_params(**{name: value})
        else:
            super().__setattr__(name, value)

    def __sklearn_clone__(self) -> Self:
        # With only the given values, so that another `source` brings its own defaults.
        twin = type(self)(**copy.deepcopy(super().get_params() | self._given))
        if hasattr(self, "_sklearn_output_config"):
            twin._sklearn_output_config = dict(self._sklearn_output_config)
        return twin

    def _settings(self) -> str:
        return super()._settings() + repr(self._given)

    def _own(self) -> dict[str, float] | None:
        """The file's parameters. If it cannot be read, `fit` tells why."""
        try:
            return {key: value for key, value in self._defaults().items() if key not in _SHARED}
        except (ValueError, OSError, TypeError):
            return None

    def _is_text(self) -> bool:
        source = self.source
        return isinstance(source, str) and ("\n" in source or "=" in source and not os.path.exists(source))

    def _reads(self) -> tuple[bool, bool]:
        return _native.annotations_read(self._defaults()["equations"])

    def _label(self) -> str:
        return self._model if self._is_text() else Path(self.source).name

    def _defaults(self) -> dict[str, Any]:
        if isinstance(self.source, str) and not self.source.lower().endswith(".toml") or self._is_text():
            return _native.equations(str(self.source), self._is_text())
        return _native.equations(str(Path(self.source).resolve(strict=True)), False)

    def _changes(self) -> str:
        given = {"units": self.n_components, "solver": self.solver}
        changes = {key: value for key, value in given.items() if value is not None} | self._given
        return as_json(changes | {"kernels": self.kernels, "equations": self._defaults()["equations"]})

    @classmethod
    def _with(cls, stored: dict[str, Any]) -> Self:
        return cls(stored["equations"])._take(stored)
