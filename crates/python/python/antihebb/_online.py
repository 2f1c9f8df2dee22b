"""What the models that learn sample by sample share."""

from typing import ClassVar, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._annotations import blocks_of
from ._arguments import count, seed
from ._axes import Axes
from ._base import Estimator
from ._locks import lock_of
from ._rows import Lazy, stored
from ._run import Plan, RunOptions, axes_in


class OnlineEstimator(Estimator):
    """A model that learns from a stream of samples."""

    _is_online: ClassVar[bool] = True

    def partial_fit(
        self, X: ArrayLike, y: object = None, *, groups: ArrayLike | None = None, **axes: Unpack[Axes]
    ) -> Self:
        """Learns from each row of `X` once, in order, with the parameters as they are now.

        The first call decides how input is prepared, and any size that is left open. A rule in time goes on
        from the last row of the call before, unless the first of the `groups` is another than that row's.
        After an error or Ctrl-C the model is as it was, or as it was after the last block of an `X` that
        is not in memory.
        """
        X, annotations = self._annotated(X, y, groups, axes, self._reads())
        ends = (
            None
            if groups is None or axes.get("units_axis") is not None
            else np.ravel(groups)[[0, -1]].tolist()
        )
        if ends and annotations.starts and ends[0] == getattr(self, "_last_group", None):
            annotations.starts[0] = False
        for block, own in blocks_of(X, annotations, self._flattens):
            with lock_of(self):
                if not self.__sklearn_is_fitted__():
                    self._start(block, 0, own, {})
                elif self._in_effect != self._settings():
                    self._trained.set_params(Plan(self._model, self._changes(), bool(self.prepare)))
                    self._in_effect = self._settings()
            self._trained.learn(self._validated(block, reset=False), own)
        self._last_group = ends[1] if ends else None
        return self

    def continue_fit(
        self,
        X: ArrayLike,
        y: object = None,
        *,
        n_samples: int | None = None,
        groups: ArrayLike | None = None,
        **options: Unpack[RunOptions],
    ) -> Self:
        """Goes on from the fitted model, with any new `X` and with the parameters as they are now.

        It draws `n_samples` more rows, by default as many as `fit` would, and takes the keywords of `fit`.
        `X` is prepared as the first input was. After an error the model is as it was.
        """
        facts = self._fitted().describe()
        further = self.n_samples if n_samples is None else n_samples
        X, annotations = self._annotated(X, y, groups, axes_in(options), self._reads())
        X = stored(X, flat=self._flattens)
        if not isinstance(X, Lazy) or not self._trained.takes_raw():
            X, is_preprocessed = self._inputs(X.load() if isinstance(X, Lazy) else X)
            X = X if is_preprocessed else self._trained.preprocess(X)
        plan = Plan(self._model, self._changes(), bool(self.prepare), frozen=facts["frozen"])
        plan.samples = None if further is None else count("n_samples", further)
        plan.seed = facts["seed"] if self.random_state is None else seed(self.random_state)
        return self._run(plan, X, annotations, options, self._trained)

    def freeze(self, *names: str) -> Self:
        """Keeps these arrays of `weights_` as they are in all later learning, and lets all others learn."""
        self._fitted().freeze(list(names))
        return self
