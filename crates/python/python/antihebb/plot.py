"""Draws fields, learning curves, records and similarities on matplotlib's axes.

Each function draws on `ax`, or else on a new figure, and returns the axes. matplotlib is optional: it comes
with `pip install "antihebb[plot]"`, and is imported only when something is drawn.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._arguments import count, from_tensor
from ._base import Estimator

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["curves", "fields", "records", "similarity"]

_CURVES = {
    "reconstruction_error": "Reconstruction error",
    "sparseness": "Population sparseness",
    "activity": "Share of active units",
}
_SIMILARITIES = {"cka": "CKA", "rsa": "RSA", "procrustes": "Procrustes similarity"}
#: The colour between fields, which no grey level has.
_GAP = (0.16, 0.3, 0.45)
#: The most values of a recorded array that are drawn as lines.
_LINES = 64
#: The most codes whose similarities are written out.
_WRITTEN = 12


def fields(
    source: Any,
    *,
    shape: Sequence[int] | None = None,
    on_off: bool = False,
    most: int = 100,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draws the first fields as a mosaic. Each is scaled to its own peak, with zero in grey.

    Parameters
    ----------
    source
        A fitted model, the outcome of a suite, or an array with a field along its first axis.
    shape : (rows, columns) or (3, rows, columns), optional
        The shape of a field. By default it is the model's or the array's own, or else a square.
    on_off : bool
        The inputs are an ON and then an OFF channel, as in `datasets`. Their difference is drawn.
    most : int
        The most fields that are drawn.
    """
    pictures = _pictures(source, shape, on_off)[: count("most", most, 1)]
    peaks = np.abs(pictures).max(axis=(1, 2, 3), keepdims=True)
    levels = 0.5 + 0.5 * pictures / np.where(peaks > 0, peaks, 1)
    number, _, height, width = levels.shape
    across = min(number, int(np.ceil(np.sqrt(number * height / width))))
    down = -(-number // across)
    mosaic = np.full((down * (height + 1) - 1, across * (width + 1) - 1, 3), _GAP)
    for index, tile in enumerate(levels):
        top = index // across * (height + 1)
        left = index % across * (width + 1)
        mosaic[top : top + height, left : left + width] = np.moveaxis(tile, 0, -1)
    ax = _axes(ax)
    ax.imshow(mosaic, interpolation="nearest")
    ax.set_axis_off()
    return ax


def curves(
    models: Estimator | Mapping[str, Estimator],
    measure: Literal["reconstruction_error", "sparseness", "activity"] = "reconstruction_error",
    *,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draws a `measure` against the samples seen, for a model or a dict of models from `fit(curve=True)`."""
    _check_choice(measure, _CURVES)
    named = models if isinstance(models, Mapping) else {type(models).__name__: models}
    for name, model in named.items():
        if not len(getattr(model, "curve_", {}).get("samples", ())):
            raise ValueError(f"{name} has no learning curve: fit it with curve=True")
    ax = _axes(ax)
    lines = [
        ax.plot(model.curve_["samples"], model.curve_[measure], marker=".")[0] for model in named.values()
    ]
    ax.set(xlabel="Samples seen", ylabel=_CURVES[measure])
    ax.legend(lines, [_plain(name) for name in named])
    return ax


def records(source: Estimator | Mapping[str, Any], name: str, *, ax: "Axes | None" = None) -> "Axes":
    """Draws the recorded array `name` against the samples seen, with a line for each value.

    `source` is a model from `fit(record=...)`, or a record that `numpy.load` has opened. Of more than 64
    values some are drawn, evenly spaced, in a band that spans them all.
    """
    record: Any = source if isinstance(source, Mapping) else getattr(source, "record_", None)
    if record is None:
        raise ValueError("the model has no record: fit it with record=True")
    _check_choice(name, [key for key in record if key != "samples_seen"])
    moments = record["samples_seen"]
    values = np.reshape(record[name], (len(moments), -1))
    step = -(-values.shape[1] // _LINES)
    ax = _axes(ax)
    if step > 1:
        ax.fill_between(moments, values.min(axis=1), values.max(axis=1), color="0.9")
    ax.plot(moments, values[:, ::step], linewidth=0.8)
    ax.set(xlabel="Samples seen", ylabel=_plain(name))
    return ax


def similarity(
    found: Mapping[str, Any],
    measure: Literal["cka", "rsa", "procrustes"] = "cka",
    *,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draws a heat map of what `metrics.similarity` found, or `metrics.summary` for several codes."""
    _check_choice(measure, _SIMILARITIES)
    found = found.get("similarity") or found
    if measure not in found:
        raise ValueError("these results hold no similarity: give those of metrics.similarity")
    values = np.array(found[measure], np.float64)
    names = [_plain(name) for name in found["codes"]]
    ax = _axes(ax)
    ax.set_facecolor("0.88")
    image = ax.imshow(values, vmin=0, vmax=1, cmap="viridis")
    ax.figure.colorbar(image, ax=ax, label=_SIMILARITIES[measure])
    ax.set_xticks(range(len(names)), names, rotation=45, ha="right", rotation_mode="anchor")
    ax.set_yticks(range(len(names)), names)
    if len(names) <= _WRITTEN:
        for (row, column), value in np.ndenumerate(values):
            text = "–" if np.isnan(value) else f"{value:.2f}"
            colour = "white" if value < 0.6 else "black"
            ax.text(column, row, text, ha="center", va="center", color=colour, fontsize="small")
    return ax


def _axes(given: "Axes | None") -> "Axes":
    if given is not None:
        return given
    try:
        from matplotlib import pyplot
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"{error}: antihebb.plot needs matplotlib, so install it") from error
    return pyplot.subplots(layout="constrained")[1]


def _plain(text: str) -> str:
    """A name that matplotlib does not take for a formula."""
    return str(text).replace("$", r"\$")


def _check_choice(given: str, choices: Any) -> None:
    if given not in choices:
        raise ValueError(f"there is no {given!r}: choose from {', '.join(choices)}")


def _pictures(source: Any, shape: Sequence[int] | None, on_off: bool) -> NDArray[np.float64]:
    """The fields of `source`, of shape (units, 1 or 3 colours, rows, columns)."""
    if isinstance(source, Estimator):
        values, own = source._fitted().pictures()
        # A single row stands for a shape that the model does not know.
        if own[0] > 1 and not on_off:
            shape = shape or (values.shape[1] // (own[0] * own[1]), *own)
    else:
        values = from_tensor(getattr(source, "components_", getattr(source, "fields", source)))
    array = np.asarray(values, np.float64)
    if array.ndim < 2 or not array.size or not np.isfinite(array).all():
        raise ValueError("give finite fields, one along each step of the first axis")
    if on_off:
        on, off = np.split(array.reshape(len(array), -1), 2, axis=1)
        array = on - off
    if shape is None and array.ndim == 2:
        side = round(array.shape[1] ** 0.5)
        if side * side != array.shape[1]:
            raise ValueError(f"{array.shape[1]} inputs are no square: give their shape, or on_off=True")
        shape = (side, side)
    *channels, rows, columns = shape or array.shape[1:]
    # Any channels other than three colours stand one below the other.
    colours = 3 if channels == [3] else 1
    if array[0].size != np.prod([*channels, rows, columns]):
        raise ValueError(f"a field has {array[0].size} values, which do not fit the shape {shape}")
    return array.reshape(len(array), colours, -1, columns)
