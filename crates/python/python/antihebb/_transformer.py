"""What the shipped models and a user's `Rule` share as scikit-learn transformers."""

from html import escape
from textwrap import shorten
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import validate_data

from ._arguments import from_tensor, precision
from ._axes import Axes, arranged
from ._codes import code_of
from ._frames import column_names, is_frame
from ._rows import Floats


class Transformer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Takes arrays, tensors, frames and iterables of batches, and gives codes in single precision."""

    #: Whether batches lose their further axes.
    _flattens = True

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float32"]
        return tags

    def _repr_html_(self) -> str:
        """What a notebook shows: the parameters that were changed, and what has been learned."""
        text = repr(self)
        state = "not fitted"
        if self.__sklearn_is_fitted__():
            units = getattr(self, "n_components_", self.n_components)
            state = f"{units:,} units, {self.n_features_in_:,} inputs, {self.n_samples_seen_:,} samples seen"
        return f"<code>{escape(shorten(text, 200, placeholder=' …)'))}</code><br><small>{state}</small>"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        return {"text/plain": repr(self), "text/html": self._repr_html_()}

    def _arranged(self, X: Any, axes: Axes) -> Any:
        """The samples that the `axes` pick out of `X`. To a stack, a list holds pictures."""
        return arranged(X, axes, joins_lists=self._flattens)

    def _validated(self, X: Any, reset: bool) -> Floats:
        """`X` as a matrix, in a precision that loses nothing. `reset` notes its width and its names."""
        if is_frame(X):
            X = self._units_of(X, reset)
        X = from_tensor(X)
        # The models look for NaN themselves, and tell where it is.
        array = validate_data(self, X, reset=reset, dtype=precision(X), ensure_all_finite=False)
        aligned: Floats = np.require(array, requirements="A")
        return aligned

    def _units_of(self, frame: Any, reset: bool) -> Any:
        """A frame without its time, ids, labels and summary rows, as the command reads a table."""
        names = column_names(frame)
        known = [] if reset else self._input_names()
        if not names or 0 in frame.shape or not reset and (not known or names == known):
            return frame
        code = code_of(frame, like=known) if known else code_of(frame, {})
        # Where training took no names from a frame, scikit-learn expects none.
        if not reset and not hasattr(self, "feature_names_in_") or not set(code.names) <= set(names):
            return code.values
        columns = [list(frame.columns)[names.index(name)] for name in code.names]
        return frame[columns].head(len(code.values))

    def _input_names(self) -> list[str]:
        """The names of the inputs that it learned from, if they had any."""
        return [str(name) for name in getattr(self, "feature_names_in_", [])]
