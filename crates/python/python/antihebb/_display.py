"""How models and results show themselves in a notebook."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

#: The most values of a list, or rows of a table, that are shown.
_SHOWN = 6
_ROWS = 40


def brief(value: Any) -> str:
    """A value in a few characters. An array or a long list gives only its shape."""
    if value is None:
        return "undefined"
    if isinstance(value, float | np.floating):
        return f"{value:.4g}"
    if isinstance(value, np.ndarray):
        if value.ndim != 1 or len(value) > _SHOWN:
            return f"array of {' x '.join(map(str, value.shape))}"
        value = value.tolist()
    if isinstance(value, list | tuple):
        if all(isinstance(item, str) for item in value) and len(value) <= _ROWS:
            return "; ".join(value)
        is_flat = not any(isinstance(item, list | dict) for item in value)
        return ", ".join(map(brief, value)) if is_flat and len(value) <= _SHOWN else f"list of {len(value)}"
    return str(value)


def html_table(rows: Iterable[Sequence[str]], *, headed: bool = False) -> str:
    """A table of text. Its first row holds the headings if it is `headed`."""
    lines = []
    for number, row in enumerate(rows):
        tag = "th" if headed and number == 0 else "td"
        cells = "".join(f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in row)
        lines.append(f"<tr>{cells}</tr>")
    return f"<table>{''.join(lines)}</table>"


def text_table(rows: Sequence[Sequence[str]]) -> str:
    """A table whose columns are aligned by spaces."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def leaves(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each key within nested dicts, joined by dots, with its value in brief. Empty lists are left out."""
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from leaves(value, f"{prefix}{key}.")
        elif text := brief(value):
            yield f"{prefix}{key}", text


class Brief:
    """Shows some tables in a notebook or in IPython. The first row of each holds its headings."""

    def _tables(self) -> list[list[list[str]]]:
        raise NotImplementedError

    def _text(self) -> str:
        return "\n\n".join(map(text_table, self._tables()))

    def _repr_html_(self) -> str:
        return "".join(html_table(rows, headed=True) for rows in self._tables())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self._text())


class Measures(Brief, dict[str, Any]):
    """The values of a measure: a dict that shows only the shapes of its arrays in a notebook."""

    def __or__(self, other: dict[Any, Any]) -> "Measures":  # type: ignore[override]
        return Measures({**self, **other})

    def _tables(self) -> list[list[list[str]]]:
        if "files" in self:
            return [
                _side_by_side(self["files"]),
                *([_matrix(self["similarity"])] if self["similarity"] else []),
            ]
        if "cka" in self:
            return [_matrix(self, name) for name in ("cka", "rsa", "procrustes")]
        rows = [list(leaf) for leaf in leaves(self)]
        if len(rows) > _ROWS:
            rows[_ROWS:] = [["…", f"and {len(rows) - _ROWS} more"]]
        return [[["Key", "Value"], *rows]]


def _matrix(similarity: Mapping[str, Any], measure: str = "cka") -> list[list[str]]:
    names = similarity["codes"]
    rows = [[measure, *names]]
    for name, values in zip(names, similarity[measure], strict=True):
        rows.append([name, *("–" if np.isnan(value) else f"{value:.2f}" for value in values)])
    return rows


def _side_by_side(summaries: Sequence[Mapping[str, Any]]) -> list[list[str]]:
    keys = [
        "units",
        "activity",
        "dimensionality.participation_ratio",
        "sparseness.population.mean",
        "correlation.mean_absolute",
    ]
    values = [dict(leaves(summary)) for summary in summaries]
    rows = [["", *(summary["file"] for summary in summaries)]]
    return rows + [[key, *(own.get(key, "undefined") for own in values)] for key in keys]
