"""A footprint as a map, with its contours, outlines and fans; and several as an animation."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from frostfan_kernels.backends import Array

from ..case.site import Origin
from .footprint import THRESHOLDS, Footprint, Layout, Line, closed
from .pages import Animation, Chapter, as_text, new_figure
from .units import METRIC, Units
from .words import footprint_in_words, span_in_words

WARMING_COLOURS = "RdBu_r"
_MOST_NAMED = 12
_MARGIN = 20.0  # m, round all that a map must show


def colour_limit(values: Any) -> float:
    """Never so small that round-off fills the colour scale."""
    return max(float(np.nanmax(np.abs(values))), 0.1)


def footprint_chapter(footprint: Footprint, units: Units = METRIC) -> Chapter:
    """The opening of a page: the answer, the map, and its key."""
    dashed, solid = map(units.warming.text, THRESHOLDS)
    key = (
        "Circles are fans, triangles sensors, and green lines the field. "
        f"The dashed line encloses more than {dashed} of warming, and the solid line more than {solid}."
    )
    picture = warming_map(footprint, "mean-warming", "Mean warming", units)
    return Chapter("", [footprint_in_words(footprint, units)], [picture], caption=key)


def warming_map(
    footprint: Footprint, name: str, title: str, units: Units = METRIC, limit: float = 0, view: Array | None = None
) -> Figure:
    """The colours end at a warming of `limit`, and the axes as `view_of` gives. By default both suit this map."""
    figure = new_figure(6, name)
    view = view_of(footprint) if view is None else view
    axes = _draw_map(figure, footprint, units, limit or colour_limit(footprint.warming), view)
    _draw_thresholds(axes, footprint, units)
    axes.set_title(_title(title, footprint, units))
    return figure


def loss_maps(footprint: Footprint, losses: Mapping[str, Array], units: Units = METRIC) -> Figure:
    """Side by side under their titles, round the blocks if there are any. Each is a share, on the footprint's cells."""
    figure = new_figure(4.2 if len(losses) > 1 else 6, "loss")
    length = units.length
    outlines = footprint.layout.block_outlines
    view = _round(np.vstack(outlines), footprint) if outlines else view_of(footprint)
    panels = figure.subplots(1, len(losses), sharey=True, squeeze=False)[0]
    for axes, (title, loss) in zip(panels, losses.items(), strict=True):
        cells = length(footprint.x_edges), length(footprint.y_edges)
        colours = axes.pcolormesh(*cells, 100 * loss, cmap="YlOrBr", vmin=0, vmax=100, rasterized=True)
        _draw_the_field(axes, footprint, units, view)
        axes.set(title=title, xlabel=length.label("east"))
        axes.label_outer()
    figure.colorbar(colours, ax=panels, label="buds killed (%)", shrink=0.8)
    return figure


def sweep_animation(footprints: Sequence[Footprint], bearings: Array, units: Units = METRIC) -> Animation:
    """The footprints share their cells and layout. `bearings` is indexed [footprint, fan], in degrees."""
    figure = new_figure(6, "sweep")
    warmest = np.max([each.warming for each in footprints], axis=0)
    limit = max(colour_limit(each.warming) for each in footprints)
    axes = _draw_map(figure, footprints[-1], units, limit, view_of(replace(footprints[-1], warming=warmest)))
    colours = axes.collections[0]
    east, north = _in_units(list(footprints[-1].layout.fans.values()), units)
    arrows = axes.quiver(east, north, np.zeros_like(east), np.zeros_like(north), scale=12, width=0.005)

    def show(number: int) -> None:
        radians = np.radians(bearings[number])
        arrows.set_UVC(np.sin(radians), np.cos(radians))
        colours.set_array(units.warming(footprints[number].warming))
        axes.set_title(_title("Warming", footprints[number], units))

    show(-1)
    figure.draw_without_rendering()
    figure.set_layout_engine("none")  # or the map would shift from frame to frame
    return Animation(figure, [each.span[1] if each.span else 0.0 for each in footprints], show)


def view_of(footprint: Footprint) -> Array:
    """The ends along x and y of a square round the fans, sensors, blocks and warmed air, cut to the map."""
    rows, columns = np.nonzero(footprint.warming > THRESHOLDS[0])
    if not len(rows):
        return _whole(footprint)
    layout = footprint.layout
    warmed = np.column_stack([footprint.x[columns], footprint.y[rows]])
    return _round(np.vstack([warmed, *layout.fans.values(), *layout.sensors, *layout.block_outlines]), footprint)


def _whole(footprint: Footprint) -> Array:
    return np.array([footprint.x_edges[[0, -1]], footprint.y_edges[[0, -1]]])


def _round(points: Array, footprint: Footprint) -> Array:
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    half = 0.55 * np.ptp(points, axis=0).max() + _MARGIN
    whole = _whole(footprint)
    return np.asarray(np.clip(np.column_stack([middle - half, middle + half]), whole[:, :1], whole[:, 1:]))


def _title(subject: str, footprint: Footprint, units: Units) -> str:
    title = f"{subject} at {units.length.text(footprint.height)}"
    return f"{title}, {span_in_words(*footprint.span)}" if footprint.span else title


def _draw_map(figure: Figure, footprint: Footprint, units: Units, limit: float, view: Array) -> Axes:
    axes = figure.subplots()
    length = units.length
    cells = length(footprint.x_edges), length(footprint.y_edges)
    limit = units.warming(limit)
    # Rasterized, since a vector file with a shape for each cell is huge and shows seams.
    colours = axes.pcolormesh(
        *cells, units.warming(footprint.warming), cmap=WARMING_COLOURS, vmin=-limit, vmax=limit, rasterized=True
    )
    figure.colorbar(colours, label=units.warming.label("warming"), shrink=0.85)
    _draw_the_field(axes, footprint, units, view)
    return axes


def _draw_the_field(axes: Axes, footprint: Footprint, units: Units, view: Array) -> None:
    length = units.length
    cells = length(footprint.x_edges), length(footprint.y_edges)
    if footprint.solid is not None:
        solid = np.ma.masked_equal(footprint.solid.astype(int), 0)
        axes.pcolormesh(*cells, solid, cmap="Greys", vmin=0, vmax=2.5, rasterized=True)
    _draw_terrain(axes, footprint, units)
    _draw_layout(axes, footprint.layout, units)
    x_view, y_view = length(view)
    axes.set(aspect="equal", xlim=x_view, ylim=y_view)
    origin = _origin_in_words(footprint.layout.origin)
    axes.set(xlabel=length.label(f"east{origin}"), ylabel=length.label("north"))
    _draw_north_and_scale(axes, float(np.ptp(x_view)), length.name)


def _origin_in_words(origin: Origin | None) -> str:
    if not origin:
        return ""
    latitude = f"{abs(origin.latitude):.5f}° {'N' if origin.latitude >= 0 else 'S'}"
    longitude = f"{abs(origin.longitude):.5f}° {'E' if origin.longitude >= 0 else 'W'}"
    return f" of {latitude}, {longitude}"


def _draw_thresholds(axes: Axes, footprint: Footprint, units: Units) -> None:
    warming = footprint.warming
    if min(warming.shape) < 2:
        return
    centres = units.length(footprint.x), units.length(footprint.y)
    for threshold, style in zip(THRESHOLDS, ("dashed", "solid"), strict=True):
        if warming.min() < threshold < warming.max():
            axes.contour(*centres, warming, [threshold], colors="k", linewidths=0.6, linestyles=style)


def _draw_terrain(axes: Axes, footprint: Footprint, units: Units) -> None:
    elevation = footprint.elevation
    if elevation is not None and min(elevation.shape) > 1 and np.ptp(elevation) > 0:
        centres = units.length(footprint.x), units.length(footprint.y)
        axes.contour(*centres, elevation, 10, colors="0.6", linewidths=0.4, linestyles="solid")


def _draw_layout(axes: Axes, layout: Layout, units: Units) -> None:
    for outline in layout.block_outlines:
        axes.plot(*_in_units(closed(outline), units), color="darkgreen", linewidth=1.3)
    for outline in layout.keep_out_outlines:
        axes.fill(*_in_units(outline, units), fill=False, hatch="///", linewidth=0.5)
    for line in layout.windbreak_lines:
        axes.plot(*_in_units(line, units), ":", color="darkgreen", linewidth=3)
    for line in layout.obstacle_lines:
        axes.plot(*_in_units(line, units), color="0.3", linewidth=2)
    axes.plot(*_in_units(layout.heaters, units), ".", color="darkorange", markersize=4)
    axes.plot(*_in_units(list(layout.fans.values()), units), "ow", markeredgecolor="k")
    axes.plot(*_in_units(layout.sensors, units), "^w", markeredgecolor="k", markersize=5)
    if 1 < len(layout.fans) <= _MOST_NAMED:
        for name, position in layout.fans.items():
            axes.annotate(as_text(name[:24]), units.length(np.array(position)), (5, 5), "data", "offset points", size=8)


def _in_units(points: Line, units: Units) -> Array:
    """A row of eastings, and one of northings."""
    return np.asarray(units.length(np.reshape(points, (-1, 2)).T))


def _draw_north_and_scale(axes: Axes, width: float, unit: str) -> None:
    axes.annotate("N", (0.95, 0.97), (0.95, 0.87), "axes fraction", ha="center", arrowprops={"arrowstyle": "-|>"})
    bar = float(f"{width / 5:.1g}")
    axes.plot([0.04, 0.04 + bar / width], [0.04, 0.04], "k", linewidth=2.5, transform=axes.transAxes)
    axes.text(0.04, 0.055, f"{bar:g} {unit}", transform=axes.transAxes, size=9)
