"""Maps of a field: its warming, with its outlines, fans and contours, and the same through time."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ..case.lasting import mean_span
from ..case.schema import Case
from ..devices.fans.pose import direction
from .pages import as_text, embedded, new_figure
from .units import METRIC, Units
from .words import duration_in_words

WARMING_COLOURS = "RdBu_r"
_MOST_FRAMES, _MOST_NAMED = 32, 12
_TITLES = {"warming": "Warming", "mean_warming": "Mean warming", "difference": "Difference in mean warming"}


def edges(fields: xr.Dataset, axis: str) -> Any:
    bounds = fields[f"{axis}_bounds"].values
    return np.append(bounds[:, 0], bounds[-1, 1])


def colour_limit(values: Any) -> float:
    """Never so small that round-off fills the colour scale."""
    return max(float(np.abs(values).max()), 0.1)


def warming_map(last: xr.Dataset, case: Case, name: str = "warming", units: Units = METRIC, limit: float = 0) -> Figure:
    figure, values, length = new_figure(6), units.warming(last[name].values), units.length
    axes = _base(figure, last, case, last[name].values, units, limit or colour_limit(last[name].values))
    levels = [units.warming(level) for level in (0.5, 1.0)]
    if min(values.shape) > 1:
        for level, style in zip(levels, ("dashed", "solid"), strict=True):
            if values.min() < level < values.max():
                axes.contour(
                    length(last["x"]), length(last["y"]), values, [level], colors="k", linewidths=0.6, linestyles=style
                )
    for fan in case.fans if 1 < len(case.fans) <= _MOST_NAMED else ():
        axes.annotate(
            as_text(fan.name[:24]), length(np.array(fan.position)), (5, 5), textcoords="offset points", size=8
        )
    start, end = map(duration_in_words, mean_span(case.output, float(last["time"])))
    is_a_mean = name != "warming" and not case.time.steady
    when = f"from {start} to {end}" if is_a_mean else f"after {duration_in_words(float(last['time']))}"
    axes.set_title(f"{_TITLES[name]} at {length.text(case.output.crop_height)}, {when}")
    return figure


def frames(fields: xr.Dataset, series: xr.Dataset, case: Case, units: Units) -> Iterator[tuple[str, str]]:
    """The warming at each of the last outputs, with an arrow where each fan then blows."""
    name = "instant_warming" if "instant_warming" in fields else "warming"
    shown = fields[name][-_MOST_FRAMES:].load()
    figure = new_figure(6)
    axes = _base(figure, fields, case, shown.max("time").values, units, colour_limit(shown.values))
    x, y = units.length(np.reshape([fan.position for fan in case.fans], (-1, 2))).T
    mesh, arrows = axes.collections[0], axes.quiver(x, y, 0 * x, 0 * y, scale=12, width=0.005)
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    for frame in shown:
        row = series.sel(time=frame["time"], method="nearest")
        headings = [direction(float(row[f"fans.{n}.bearing"]), 0.0)[:2] for n in range(len(x))]
        arrows.set_UVC(*np.reshape(headings, (-1, 2)).T)
        mesh.set_array(units.warming(frame.values))
        yield duration_in_words(float(frame["time"])), embedded(figure, 85, "jpeg")


def _base(figure: Figure, fields: xr.Dataset, case: Case, warming: Any, units: Units, limit: float) -> Any:
    axes, length, limit = figure.subplots(), units.length, units.warming(limit)
    x, y = (length(edges(fields, axis)) for axis in "xy")
    mesh = axes.pcolormesh(x, y, units.warming(warming), cmap=WARMING_COLOURS, vmin=-limit, vmax=limit)
    figure.colorbar(mesh, label=f"warming ({units.warming.name})", shrink=0.85)

    if "solid" in fields:
        axes.pcolormesh(x, y, np.ma.masked_equal(fields["solid"].values, 0), cmap="Greys", vmin=0, vmax=2.5)

    def draw(points: Any, style: str, **more: Any) -> None:
        axes.plot(*length(np.reshape(points, (-1, 2))).T, style, **more)

    if "elevation" in fields and min(warming.shape) > 1 and np.ptp(fields["elevation"].values) > 0:
        axes.contour(
            length(fields["x"]),
            length(fields["y"]),
            fields["elevation"],
            10,
            colors="0.6",
            linewidths=0.4,
            linestyles="solid",
        )
    for ring in (ring for block in case.blocks for ring in (block.outline, *block.holes)):
        draw([*ring, ring[0]], "-", color="darkgreen", linewidth=1.3)
    for hedge in case.windbreaks:
        draw(hedge.line, ":", color="darkgreen", linewidth=3)
    for solid in case.obstacles:
        draw([*solid.outline, solid.outline[0]] if solid.outline else solid.line, "-", color="0.3", linewidth=2)
    draw([place for heaters in case.heaters for place in heaters.positions], ".", color="darkorange", markersize=4)
    draw([fan.position for fan in case.fans], "ow", markeredgecolor="k")
    draw([probe.position for probe in case.output.probes], "^w", markeredgecolor="k", markersize=5)
    x_view, y_view = length(np.array(_view(fields, case, warming)))
    axes.set(aspect="equal", xlim=x_view, ylim=y_view, xlabel=f"east ({length.name})", ylabel=f"north ({length.name})")
    axes.annotate("N", (0.95, 0.97), (0.95, 0.87), "axes fraction", ha="center", arrowprops={"arrowstyle": "-|>"})
    bar = float(f"{np.ptp(x_view) / 5:.1g}")
    axes.plot([0.04, 0.04 + bar / np.ptp(x_view)], [0.04, 0.04], "k", linewidth=2.5, transform=axes.transAxes)
    axes.text(0.04, 0.055, f"{bar:g} {length.name}", transform=axes.transAxes, size=9)
    return axes


def _view(fields: xr.Dataset, case: Case, warming: Any) -> list[tuple[float, float]]:
    """A square around the fans, probes, blocks and all warming over 0.5 K, cut to the domain."""
    rows, columns = np.nonzero(warming > 0.5)
    if not len(rows):
        return [case.domain.x, case.domain.y]
    points = [np.column_stack([fields["x"].values[columns], fields["y"].values[rows]])]
    points += [np.array(each.position) for each in case.fans] + [np.array(each.position) for each in case.output.probes]
    stacked = np.vstack([*points, *(block.outline for block in case.blocks)])
    middle, half = (stacked.min(axis=0) + stacked.max(axis=0)) / 2, 0.55 * np.ptp(stacked, axis=0).max() + 20
    spans = zip(middle, (case.domain.x, case.domain.y), strict=True)
    return [(max(centre - half, low), min(centre + half, high)) for centre, (low, high) in spans]
