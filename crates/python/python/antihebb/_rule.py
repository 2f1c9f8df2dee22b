"""A rule that is written in Python."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import assert_all_finite, check_is_fitted

from . import _native
from ._arguments import PathName, RandomState, Singles, checkpoint_interval, count, seed, warn
from ._axes import Axes
from ._checkpoint import Checkpoint
from ._locks import lock_of
from ._rows import Lazy, batches, stored
from ._transformer import Transformer


@dataclass(kw_only=True, repr=False, eq=False)
class Rule(Transformer):
    """The base of a rule in Python: write `respond` and `update`, and declare parameters as in a dataclass.

    It is then a scikit-learn transformer. The trainer gives it the samples that it would give a shipped
    model with the same seed, and so do the suites. A subclass that sets `order = "sequence"` gets the rows as
    they stand instead, and keeps any state of its own.
    `tune` names the learning rates that `compare` may tune.

    Parameters
    ----------
    n_components : int, default=16
        The size of the layer.
    batch_size : int, default=32
        The rows of each `update`. The last of a call may have fewer.
    n_samples : int or None, default=None
        The rows that `fit` draws at random. None is 50,000.
    random_state : int, RandomState, Generator or None, default=None
        Decides the start and the order of the samples.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        The weights that `start` makes, and that the suites take as the fields.
    n_features_in_, n_samples_seen_ : int
        The inputs, and the samples learned from.

    Examples
    --------
    >>> import antihebb
    >>> class Subspace(antihebb.Rule):
    ...     rate: float = 0.01
    ...     def respond(self, X):
    ...         return X @ self.components_.T
    ...     def update(self, X, Y):
    ...         self.components_ += self.rate * Y.T @ (X - Y @ self.components_) / len(X)
    >>> Subspace(n_components=4, n_samples=200).fit_transform(antihebb.datasets.load("bars", 200).data).shape
    (200, 4)
    """

    order: ClassVar[str] = "random"
    tune: ClassVar[Sequence[str]] = ()

    n_components: int = 16
    batch_size: int = 32
    n_samples: int | None = None
    random_state: RandomState = None

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "__init__" not in vars(cls) and cls.__annotations__:
            dataclass(kw_only=True, repr=False, eq=False)(cls)

    def start(self, n_inputs: int, rng: np.random.Generator) -> None:
        """Makes all that learns. This makes `components_`, as random rows of length 1."""
        weights = rng.standard_normal((count("n_components", self.n_components, 1), n_inputs), np.float32)
        self.components_ = weights / np.linalg.norm(weights, axis=1, keepdims=True)

    def respond(self, X: Singles) -> ArrayLike:
        """The codes of a batch, of shape (samples, units). It must not learn."""
        raise NotImplementedError(f"{type(self).__name__} needs a method respond(self, X)")

    def update(self, X: Singles, Y: Singles) -> None:
        """Learns from a batch and its codes, in place."""
        raise NotImplementedError(f"{type(self).__name__} needs a method update(self, X, Y)")

    def fit(
        self,
        X: ArrayLike,
        y: object = None,
        *,
        checkpoint: PathName | None = None,
        checkpoint_every: int | None = None,
        **axes: Unpack[Axes],
    ) -> Self:
        """Trains from a new start.

        A `checkpoint` is an NPZ file of all that was learned. It is saved every minute, or after every
        `checkpoint_every` samples, and at the end. If it exists, training goes on from it.
        """
        goal = _native.DEFAULT_SAMPLES if self.n_samples is None else count("n_samples", self.n_samples)
        every = checkpoint_interval(checkpoint, checkpoint_every)
        X = stored(self._arranged(X, axes))
        if checkpoint is None:
            return self._train(X, goal, seed(self.random_state))
        file = Checkpoint(Path(checkpoint), every)
        has_seed = self.random_state is None and file.seed is not None
        return self._train(X, goal, seed(file.seed if has_seed else self.random_state), file)

    def fit_transform(self, X: ArrayLike, y: object = None, **options: Any) -> Singles:
        """Trains a new model on `X`, and gives the codes of `X`. An iterable of batches is read only once."""
        axes: Any = {key: options.pop(key) for key in Axes.__optional_keys__ & options.keys()}
        samples = stored(self._arranged(X, axes), flat=self._flattens)
        codes: Singles = self.fit(samples, y, **options).transform(samples)
        return codes

    def partial_fit(self, X: ArrayLike, y: object = None, **axes: Unpack[Axes]) -> Self:
        """Learns from each row of `X` once, in order."""
        X = self._arranged(X, axes)
        with lock_of(self):
            cutter = None
            for block in batches(X) or [X]:
                if not self.__sklearn_is_fitted__():
                    self._train(block, 0, seed(self.random_state))
                cutter = cutter or _Batches(self, None)
                cutter.learn(self._validated(block, reset=False))
            if cutter:
                cutter.finish()
        return self

    def transform(self, X: ArrayLike, **axes: Unpack[Axes]) -> Singles:
        """The codes of `X`, of shape (samples, units)."""
        check_is_fitted(self)
        X = self._arranged(X, axes)
        if (blocks := batches(X)) is None:
            return self._codes(self._validated(X, reset=False))
        return np.concatenate([self._codes(self._validated(block, reset=False)) for block in blocks])

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "n_samples_seen_")

    @property
    def _n_features_out(self) -> int:
        return int(self._codes(np.zeros((1, self.n_features_in_), np.float32)).shape[1])

    def _train(self, X: Any, goal: int, root: int, file: Checkpoint | None = None) -> Self:
        self.__dict__.pop("n_samples_seen_", None)
        first_rows = self._validated(X.read(0, 1) if isinstance(X, Lazy) else X, reset=True)
        inputs = X if isinstance(X, Lazy) else first_rows
        for block in X.blocks() if isinstance(X, Lazy) else ():
            self._validated(block, reset=False)
        self.start(first_rows.shape[1], np.random.default_rng(root))
        first = np.copy(self.components_) if hasattr(self, "components_") else None
        self.n_samples_seen_ = 0
        try:
            if file:
                run = {
                    key: value
                    for key, value in self.get_params().items()
                    if key not in ("n_samples", "random_state")
                }
                self.__dict__.update(file.resume(f"{type(self).__name__} {run}", root, inputs, goal))
            batches = _Batches(self, file)
            _native.draw(batches, inputs, self.n_samples_seen_, goal, root, self.order == "sequence")
            batches.finish()
        except BaseException:
            del self.n_samples_seen_
            raise
        if goal and first is not None and np.array_equal(first, self.components_):
            warn("update never changed components_, which are taken as the fields: keep the weights there")
        return self

    def _validated(self, X: Any, reset: bool) -> Singles:
        samples = super()._validated(X, reset).astype(np.float32, copy=False)
        assert_all_finite(samples, input_name="X")
        return samples

    def _codes(self, X: Singles) -> Singles:
        codes = np.asarray(self.respond(X), np.float32)
        if codes.ndim != 2 or len(codes) != len(X):
            raise ValueError(
                f"respond gave shape {codes.shape} for {len(X)} samples: give a row of units each"
            )
        self._require_finite({"respond": codes})
        return codes

    def _learned(self) -> dict[str, Any]:
        others = {*self.get_params(deep=False), "feature_names_in_", "_sklearn_output_config"}
        return {name: value for name, value in vars(self).items() if name not in others}

    def _require_finite(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            if isinstance(value, np.ndarray | np.floating | float) and np.asarray(value).dtype.kind == "f":
                if not np.isfinite(value).all():
                    raise ValueError(
                        f"`{name}` diverged by sample {self.n_samples_seen_}, to NaN or infinity: "
                        "lower the learning rate, or scale the input down"
                    )


class _Batches:
    """Cuts the trainer's stages into a rule's batches."""

    def __init__(self, rule: Rule, file: Checkpoint | None) -> None:
        self.rule, self.file, self.size = rule, file, count("batch_size", rule.batch_size, 1)
        self.waiting: Singles = np.zeros((0, rule.n_features_in_), np.float32)

    def learn(self, rows: Singles) -> None:
        self.waiting = np.concatenate([self.waiting, rows])
        while len(self.waiting) >= self.size:
            self.step(self.size)
            if self.file and self.file.is_due(self.rule.n_samples_seen_):
                self.save()

    def finish(self) -> None:
        # Before the short batch, which a longer run would not have.
        self.save()
        if len(self.waiting):
            self.step(len(self.waiting))
            self.rule._require_finite(self.rule._learned())

    def step(self, size: int) -> None:
        batch, self.waiting = self.waiting[:size], self.waiting[size:]
        self.rule.update(batch, self.rule._codes(batch))
        self.rule.n_samples_seen_ += size

    def save(self) -> None:
        self.rule._require_finite(self.rule._learned())
        if self.file:
            self.file.save(self.rule._learned())
