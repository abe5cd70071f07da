"""A comparison in words, and as a page."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.spatial import distance

from ..reports.pages import Chapter, Grid, as_text, new_figure
from .comparing import Pair

_UNITS = {"temperature": "°C", "speed": "m/s", "direction": "°", "deviation": "m/s", "turbulent_energy": "m²/s²"}
_COLUMNS = {"count": "pairs", "bias": "bias", "scatter": "scatter", "mae": "MAE", "rmse": "RMSE"}
_COLUMNS |= {"relative_error": "relative", "r_squared": "R²", "p_value": "p"}
_MOST_SERIES = 8
_MOST_POINTS = 5000


def _cell(value: float | None) -> str:
    return "" if value is None else str(value) if isinstance(value, int) else f"{value:.3g}"


def chapters(figures: dict[str, Any], pairs: list[Pair], draw: bool) -> Iterator[Chapter]:
    for quantity in (quantity for quantity in _UNITS if quantity in figures):
        whole = figures[quantity]
        unit = _UNITS[quantity].replace("°C", "K")
        groups = {"all": figures} | {sensor["name"]: sensor for sensor in figures["sensors"]}
        groups |= {f"{minutes} min means": each for minutes, each in figures["windows"].items()}
        groups |= {f"wind from {bearing}°": each for bearing, each in figures["by_sector"].items()}
        rows = [
            [name, *(_cell(each[quantity][key]) for key in _COLUMNS)]
            for name, each in groups.items()
            if quantity in each
        ]
        line = (
            f"The model is {abs(whole['bias']):.3g} {unit} {'above' if whole['bias'] > 0 else 'below'} "
            f"the sensors, with an RMSE of {whole['rmse']:.3g} {unit}."
        )
        pictures = (
            list(_pictures(quantity, figures, [pair for pair in pairs if quantity in pair.measured])) if draw else []
        )
        yield Chapter(quantity.replace("_", " ").capitalize(), [line], pictures, [[["", *_COLUMNS.values()], *rows]])
    if figures["speed_up"]:
        ratios: Grid = [["mast", "of", "model", "measured"]]
        for mast, own in figures["speed_up"].items():
            ratios += [[mast, name.replace("_", " "), *map(_cell, both.values())] for name, both in own.items()]
        yield Chapter(f"Speed-up against {figures['master']}", tables=[ratios])
    removed = [
        f"The 1.96σ filter removed {len(times)} readings of {quantity} at {name}."
        for name, own in figures.get("removed", {}).items()
        for quantity, times in own.items()
    ]
    yield Chapter("What was read", [*figures["columns"], *figures["notes"], *removed])


def _pictures(quantity: str, figures: dict[str, Any], pairs: list[Pair]) -> Iterator[Figure]:
    label = f"{quantity.replace('_', ' ')} ({_UNITS[quantity]})"
    figure = new_figure(3.2)
    scatter, series = figure.subplots(1, 2, width_ratios=(2, 3))
    for number, pair in enumerate(pairs):
        model, measured = (
            side[quantity].iloc[:: 1 + len(side) // _MOST_POINTS] for side in (pair.model, pair.measured)
        )
        model = model % 360 if quantity == "direction" else model
        scatter.plot(measured, model, ".", color=f"C{number}", markersize=3)
        if number < _MOST_SERIES:
            minutes = (model.index - model.index.min()) / 60
            series.plot(minutes, model, color=f"C{number}", linewidth=1, label=as_text(pair.name[:24]))
            series.plot(minutes, measured, ".", color=f"C{number}", markersize=2)
    scatter.axline((scatter.get_xlim()[0],) * 2, slope=1, color="k", linewidth=0.6)
    scatter.set(xlabel=f"measured {label}", ylabel="model")
    series.set(xlabel="minutes; lines are the model", ylabel=label)
    series.legend(fontsize="x-small")
    yield figure
    for axes in (("x", "y"), ("longitude", "latitude")):
        placed = [
            [*(s[axis] for axis in axes), s[quantity]["bias"]]
            for s in figures["sensors"]
            if {*axes, quantity} <= s.keys()
        ]
        if len({tuple(each[:2]) for each in placed}) > 2:
            yield _error_map(np.array(placed), axes, f"bias of {label}")
            break


def _error_map(placed: Any, names: tuple[str, str], label: str) -> Figure:
    """Weighted by the inverse square of the distance, which never goes beyond what was measured."""
    points = placed[:, :2]
    bias = placed[:, 2]
    margin = 0.15 * np.ptp(placed[:, :2], axis=0).max()
    x, y = np.meshgrid(*np.linspace(points.min(axis=0) - margin, points.max(axis=0) + margin, 80).T)
    weights = 1 / np.maximum(distance.cdist(np.column_stack([x.ravel(), y.ravel()]), points, "sqeuclidean"), 1e-20)
    figure = new_figure(4.5)
    limit = np.abs(bias).max() or 1.0
    axes = figure.subplots()
    between = (weights @ bias / weights.sum(axis=1)).reshape(x.shape)
    figure.colorbar(axes.pcolormesh(x, y, between, cmap="RdBu_r", vmin=-limit, vmax=limit), label=label)
    axes.plot(*points.T, "^w", markeredgecolor="k")
    unit = " (m)" if names[0] == "x" else ""
    axes.set(aspect="equal", xlabel=names[0] + unit, ylabel=names[1] + unit)
    return figure
