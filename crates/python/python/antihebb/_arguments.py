"""From what users pass to what the compiled module takes."""

import inspect
import json
import warnings
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import issparse
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_random_state

Singles = NDArray[np.float32]
Doubles = NDArray[np.float64]
RandomState = int | np.random.RandomState | np.random.Generator | None
Group = dict[str, Any] | str | None
PathName = str | PathLike[str]


def from_tensor(values: Any) -> Any:
    """A PyTorch tensor as a NumPy array, from any device and without its gradient. Anything else stays."""
    if not hasattr(values, "detach"):
        return values
    tensor = values.detach().cpu()
    # NumPy lacks PyTorch's narrow floats.
    return (tensor.float() if tensor.element_size() < 4 else tensor).numpy()


def precision(values: Any) -> type[np.floating[Any]]:
    """Single precision if that holds all of `values` exactly, and else double."""
    dtypes = list(values.dtypes) if hasattr(values, "columns") else [getattr(values, "dtype", None)]
    is_narrow = all(isinstance(dtype, np.dtype) and np.can_cast(dtype, np.float32) for dtype in dtypes)
    return np.float32 if is_narrow else np.float64


def matrix(values: Any) -> NDArray[np.floating[Any]]:
    """Samples x units, with no copy of an array of floats. A list is one unit; further axes are flattened."""
    values = from_tensor(values)
    if np.ma.is_masked(values):
        raise ValueError("the array has masked values: drop or fill them")
    array = np.asarray(values.toarray() if issparse(values) else values)
    if array.dtype.kind not in "biufO":
        raise ValueError(f"the array holds {array.dtype}: give real numbers")
    if array.ndim == 0 or array.size == 0:
        raise ValueError(f"the array has shape {array.shape}: give samples x units")
    dtype = np.float32 if np.can_cast(array.dtype, np.float32) else np.float64
    return np.require(array.reshape(len(array), -1), dtype, "A")


def singles(values: ArrayLike) -> Singles:
    return matrix(values).astype(np.float32, copy=False)


def doubles(values: ArrayLike) -> Doubles:
    return matrix(values).astype(np.float64, copy=False)


def count(name: str, value: Any, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) < 2**64:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def checkpoint_interval(checkpoint: PathName | None, every: int | None) -> int | None:
    interval = None if every is None else count("checkpoint_every", every, 1)
    if checkpoint is None and interval:
        raise ValueError("checkpoint_every needs a checkpoint: give the path of a model file")
    return interval


def seed(state: RandomState) -> int:
    """A number is the command line's `--seed`; anything else is drawn from."""
    if isinstance(state, np.random.Generator):
        return int(state.integers(2**63))
    if state is None or isinstance(state, np.random.RandomState):
        return int(check_random_state(state).randint(2**63, dtype=np.int64))
    return count("random_state", state)


def as_json(params: dict[str, Any]) -> str:
    def plain(value: Any) -> Any:
        return value.tolist() if isinstance(value, np.generic | np.ndarray) else list(value)

    for key, value in params.items():
        try:
            json.dumps(value, default=plain, allow_nan=False)
        except (TypeError, ValueError):
            raise ValueError(f"{key} cannot be {value!r}") from None
    return json.dumps(params, default=plain)


def warn(text: str, is_unconverged: bool = False) -> None:
    """Warns at the line that called this package."""
    frame, level = inspect.currentframe(), 1
    while frame and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, ConvergenceWarning if is_unconverged else UserWarning, stacklevel=level)
