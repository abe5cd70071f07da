"""The map on a plan's page, as Bokeh draws it. page.js fills in its `losses`, and listens to its `fans`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from bokeh.embed import json_item
from bokeh.models import ColumnDataSource, LinearColorMapper, PointDrawTool
from bokeh.palettes import YlOrRd9, interp_palette
from bokeh.plotting import figure
from scipy.spatial import KDTree

from frostfan_kernels.backends import Array

from .outlook import Outlook

COLOURS = ("#e4f2df", *YlOrRd9[-2::-1])
_MARGIN = 0.1  # of the field's length
_NEAR = 0.5  # likewise; a house within this is on the map
_ASPECTS = (0.85, 1.8)
_INK = "#1c2430"


@dataclass(frozen=True)
class FieldMap:
    item: Any
    """For Bokeh.embed.embed_item."""
    aspect: float
    nearest: Array
    """For each pixel of the image, the number of its point."""


def field_map(outlook: Outlook, most_loss: float) -> FieldMap:
    farm = outlook.farm
    (west, south), (east, north) = view = _view(outlook)
    plot = figure(x_range=(west, east), y_range=(south, north), sizing_mode="stretch_both", tools="", min_border=0)
    plot.toolbar_location = None
    plot.outline_line_color = None
    plot.axis.visible = False
    plot.grid.visible = False

    nearest = _add_image(plot, outlook, most_loss)
    _add_shape(
        plot, shapely.box(*(view + np.array([[-1e3], [1e3]])).ravel()).difference(farm.field), fill_color="#f4f6f8"
    )
    _add_shape(plot, farm.closed, fill_color=None, hatch_pattern="/", hatch_color="#55606e")
    houses = outlook.neighbours
    plot.scatter(*houses.places.T, marker="square", size=13, color=_INK)
    plot.text(*houses.places.T, houses.names, y_offset=-10, text_align="center", text_font_size="12px")
    _add_scale(plot, view)

    fans = ColumnDataSource({"x": [], "y": []}, name="fans")
    marks = plot.scatter("x", "y", source=fans, marker="circle_x", size=28, fill_color="#1667b8", line_color="white")
    marks.glyph.line_width = 2
    marks.selection_glyph = marks.glyph.clone(fill_color=_INK)
    marks.nonselection_glyph = None
    dragging = PointDrawTool(renderers=[marks], add=False)
    plot.add_tools(dragging)
    plot.toolbar.active_tap = dragging
    plot.name = "plot"
    return FieldMap(json_item(plot, "map"), float((east - west) / (north - south)), nearest)


def _view(outlook: Outlook) -> Array:
    """The south-west corner and the north-east, of a shape that suits a phone and a sheet of paper."""
    bounds = outlook.farm.bounds
    length = np.ptp(bounds, axis=0).max()
    houses = outlook.neighbours.places
    is_near = shapely.dwithin(outlook.farm.field, shapely.points(houses), _NEAR * length)
    shown = np.vstack([bounds, houses[is_near]])
    width, height = np.ptp(shown, axis=0) + 2 * _MARGIN * length
    size = np.array([max(width, _ASPECTS[0] * height), max(height, width / _ASPECTS[1])])
    return np.asarray((shown.min(axis=0) + shown.max(axis=0)) / 2 + np.outer([-0.5, 0.5], size))


def _add_image(plot: Any, outlook: Outlook, most_loss: float) -> Array:
    """Its pixels are the points, and go on past the field's edge."""
    points = outlook.crop.points
    spacing = outlook.spacing
    low = points[0] - spacing * np.ceil((points[0] - outlook.farm.bounds[0]) / spacing)
    counts = np.ceil((outlook.farm.bounds[1] - low) / spacing).astype(int) + 1
    pixels = np.stack(np.meshgrid(*(low[axis] + spacing * np.arange(counts[axis]) for axis in (0, 1))), axis=-1)
    nearest = KDTree(points).query(pixels)[1]
    source = ColumnDataSource({"image": [np.zeros(nearest.shape, np.float32)]}, name="losses")
    colours = LinearColorMapper(palette=interp_palette(COLOURS, 64), low=0, high=most_loss)
    x, y = low - spacing / 2
    width, height = spacing * counts
    plot.image("image", x=x, y=y, dw=width, dh=height, source=source, color_mapper=colours)
    return np.asarray(nearest)


def _add_shape(plot: Any, shape: Any, **style: Any) -> None:
    parts = [list(map(shapely.get_coordinates, shapely.get_rings(part))) for part in shapely.get_parts(shape)]
    xs, ys = ([[ring[:, axis].round(2).tolist() for ring in part] for part in parts] for axis in (0, 1))
    if parts:
        plot.multi_polygons([xs], [ys], line_color=_INK, **style)


def _add_scale(plot: Any, view: Array) -> None:
    width, height = np.ptp(view, axis=0)
    length = max(each for each in (1, 5, 10, 20, 50, 100, 200, 500) if each < width / 4)
    x, y = view[0] + 0.025 * np.array([width, height])
    plot.line([x, x + length], [y, y], line_width=3, color=_INK)
    plot.text([x], [y], [f"{length} m, {length / 0.3048:.0f} ft"], y_offset=-3, text_font_size="12px")
    plot.text([view[1, 0]], [view[1, 1]], ["↑ N"], x_offset=-34, y_offset=22, text_font_size="14px")
