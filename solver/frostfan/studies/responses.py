"""Plots of a study's scores against its settings: curves over numbers, and bars over anything else."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from frostfan_kernels.backends import Array

from ..reports.pages import as_text, new_figure
from ..results.folder import safe_name
from .schema import split_quantity

_MOST_PANELS = 9
_MOST_IN_LEGEND = 8
_ROW_HEIGHT = 0.8  # of the space between two names
_TALLEST = 12  # inches
_TAKES_A_NAME = re.compile(r"(.*\.)?(machine|name|file|files|plugin|start_from|roughness_map)")


@dataclass(frozen=True)
class _Response:
    """The scores against one key. Arrays have an entry for each setting."""

    key: str
    values: list[Any]
    scores: Array
    is_main: Array  # not a repeat, and within the limits
    others: Array  # the values of the other keys, in words

    @property
    def groups(self) -> dict[str, Array]:
        """The settings that differ in this key alone, by what they share."""
        return {other: np.flatnonzero(self.is_main & (self.others == other)) for other in dict.fromkeys(self.others)}

    @property
    def quantities(self) -> tuple[Array, str] | None:
        """The values as numbers, and their axis's label, if they are numbers of one unit."""
        found = list(filter(None, map(split_quantity, self.values)))
        units = {unit for _, unit in found}
        if len(found) < len(self.values) or len(units) > 1 or _TAKES_A_NAME.fullmatch(self.key):
            return None
        unit = units.pop()
        return np.array([number for number, _ in found]), as_text(f"{self.key} ({unit})" if unit else self.key)


def response_plots(settings: list[dict[str, Any]], objective: str) -> Iterator[Figure]:
    """One for each key; and for two keys that are numbers, a map."""
    keys = list(dict.fromkeys(key for each in settings for key in each["values"]))
    responses = [_response(settings, key, keys) for key in keys[:_MOST_PANELS]]
    for response in responses:
        name = f"against-{safe_name(response.key)}"
        if quantities := response.quantities:
            figure = _curves(response, *quantities, objective, name)
        else:
            figure = _bars(response, objective, name)
        if 1 < len(response.groups) <= _MOST_IN_LEGEND:
            title = as_text(_wrapped(", ".join(key for key in keys if key != response.key), 24))
            figure.axes[0].legend(title=title, fontsize="small", frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
        yield figure
    numeric = [each.quantities for each in responses if each.quantities]
    if len(keys) == len(numeric) == 2:
        yield _map(responses[0], numeric[0], numeric[1], objective)


def name_rows(axes: Axes, names: list[str]) -> None:
    """From the top down."""
    axes.set_yticks(range(len(names)), [as_text(_wrapped(name, 30)) for name in names], size="small")
    axes.set_ylim(len(names) - 0.5, -0.5)


def _wrapped(text: str, width: int) -> str:
    return textwrap.fill(text, width, max_lines=3, placeholder=" …", break_on_hyphens=False)


def _response(settings: list[dict[str, Any]], key: str, keys: list[str]) -> _Response:
    def value(setting: dict[str, Any], key: str) -> Any:
        return setting["values"].get(key, "default")

    return _Response(
        key=key,
        values=[value(each, key) for each in settings],
        scores=np.array([each["score"] for each in settings]),
        is_main=np.array([each["allowed"] and not each["repeat"] for each in settings]),
        others=np.array([", ".join(str(value(each, other)) for other in keys if other != key) for each in settings]),
    )


def _curves(response: _Response, numbers: Array, label: str, objective: str, name: str) -> Figure:
    figure = new_figure(3.2, name)
    axes = figure.subplots()
    groups = response.groups
    colour = "C0" if len(groups) > _MOST_IN_LEGEND else None
    for other, members in groups.items():
        rising = members[np.argsort(numbers[members])]
        axes.plot(numbers[rising], response.scores[rising], "o-", label=as_text(_wrapped(other, 24)), color=colour)
    axes.plot(numbers[~response.is_main], response.scores[~response.is_main], "kx")
    axes.set(xlabel=label, ylabel=objective)
    if not objective.startswith("°C"):  # an area's axis starts at zero, or chance would look like a trend
        axes.set_ylim(0, 1.1 * response.scores.max() or 1)
    axes.grid(alpha=0.3)
    return figure


def _bars(response: _Response, objective: str, name: str) -> Figure:
    """Names have no order and nothing lies between them, so no line joins them."""
    names = list(dict.fromkeys(map(str, response.values)))
    rows = np.array([names.index(str(value)) for value in response.values], float)
    groups = response.groups
    has_bars = len(groups) <= _MOST_IN_LEGEND
    inches_a_row = max(0.5, 0.2 * len(groups)) if has_bars else 0.5
    figure = new_figure(min(1.2 + inches_a_row * len(names), _TALLEST), name)
    axes = figure.subplots()
    if has_bars:
        thickness = _ROW_HEIGHT / len(groups)
        for number, (other, members) in enumerate(groups.items()):
            rows[response.others == other] += (number + 0.5) * thickness - _ROW_HEIGHT / 2
            axes.barh(rows[members], response.scores[members], thickness, label=as_text(_wrapped(other, 24)))
    else:
        axes.plot(response.scores[response.is_main], rows[response.is_main], "o", alpha=0.6)
        axes.axvline(0, color="k", linewidth=0.8)
    axes.plot(response.scores[~response.is_main], rows[~response.is_main], "kx")
    name_rows(axes, names)
    axes.set_xlabel(objective)
    axes.set_title(as_text(response.key), size="medium")
    return figure


def _map(response: _Response, x: tuple[Array, str], y: tuple[Array, str], objective: str) -> Figure:
    figure = new_figure(3.6, "against-both")
    axes = figure.subplots()
    shown = response.is_main
    figure.colorbar(axes.scatter(x[0][shown], y[0][shown], 400, response.scores[shown], marker="s"), label=objective)
    axes.set(xlabel=x[1], ylabel=y[1])
    axes.margins(0.15)
    return figure
