"""A user's object, as the suites and the comparison take it."""

from typing import Any, Protocol

import numpy as np

from . import _arguments, metrics
from ._arguments import Singles
from ._rule import Rule


class Transformer(Protocol):
    """Takes `float32` arrays of shape (samples, inputs), and returns codes of shape (samples, units).

    Its fields are its `components_`, if those have shape (units, inputs). Else they are found by reverse
    correlation.
    """

    def fit(self, X: Any, /) -> object: ...

    def transform(self, X: Any, /) -> Any: ...


class Adapter:
    """Holds a user's object to what the suites need."""

    def __init__(self, model: Transformer) -> None:
        self.model = model
        self.units: int | None = None

    def fit(self, inputs: Singles, samples: int, seed: int) -> Singles:
        """Returns the fields."""
        if isinstance(self.model, Rule):
            self.model._train(inputs, samples, seed)
        else:
            # Copies, since it may work in place.
            self.model.fit(inputs.copy())
        return self.fields(inputs)

    def fields(self, inputs: Singles) -> Singles:
        """The fields of a model that has learned from `inputs`."""
        if (components := getattr(self.model, "components_", None)) is not None:
            fields, units = _arguments.singles(components), self.transform(inputs[:256].copy()).shape[1]
            if fields.shape == (units, inputs.shape[1]):
                return _finite("components_", fields)
            _arguments.warn(
                f"components_ has shape {fields.shape}, so the fields come from reverse correlation"
            )
        return metrics.reverse_correlation(inputs, self.transform(inputs.copy())).astype(np.float32)

    def transform(self, inputs: Singles) -> Singles:
        codes = _arguments.singles(self.model.transform(inputs))
        self.units = self.units or codes.shape[1]
        if codes.shape != (len(inputs), self.units):
            raise ValueError(
                f"transform gave shape {codes.shape} for {len(inputs)} samples: give a row of units each"
            )
        return _finite("transform", codes)


def _finite(source: str, values: Singles) -> Singles:
    if not np.isfinite(values).all():
        raise ValueError(f"{source} gave NaN or infinity: lower the model's learning rate")
    return values
