"""The jet and the warm air in three dimensions, as surfaces through a run's last volumes."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.colors import LightSource, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from scipy.ndimage import map_coordinates
from skimage.measure import marching_cubes

from frostfan_kernels.backends import Array

from ..case.fan import Fan
from ..case.schema import Case
from ..errors import InputError
from ..results.datasets import Results
from ..results.folder import RunFolder
from .footprint import THRESHOLDS, closed, footprint_of_run
from .maps import view_of
from .pages import new_figure
from .plots import top_of_interest
from .units import Units
from .words import duration_in_words

_MOST_CELLS_ALONG = 160  # more would take minutes to draw, and show no more
_JET_SHARE = 0.25  # of the greatest speed
_ABOVE_THE_WIND = 1.5
_HEIGHT_TO_WIDTH = 0.25  # the least, for which heights are stretched
_JET_COLOUR = "#2f7fc1"
_WARM_COLOUR = "#f08a4b"
_GROUND_COLOUR = "#cdd8bd"
_WARM_OPACITY = 0.3
_LIGHT = LightSource(azdeg=200, altdeg=55)


@dataclass(frozen=True)
class Air:
    """Part of a run's volumes, indexed [z, y, x]. Heights are above the ground."""

    x: Array
    y: Array
    heights: Array
    elevation: Array
    speed: Array
    warming: Array
    since: float | None  # the time that the warming counts from, where the run did not store the true one

    def surface(self, values: Array, level: float) -> Array:
        """Triangles, indexed [triangle, corner, axis], round all air with more than this level."""
        if not values.max() > level:
            return np.empty((0, 3, 3))
        # A rim below the level closes the surface where it meets the ground or the edge.
        corners, triangles, *_ = marching_cubes(np.pad(values, 1, constant_values=level - 1), level)
        layer, row, column = corners.T - 1
        east = np.interp(column, np.arange(len(self.x)), self.x)
        north = np.interp(row, np.arange(len(self.y)), self.y)
        height = np.interp(layer, np.arange(len(self.heights)), self.heights)
        return np.asarray(np.column_stack([east, north, height + self.ground_at(east, north)])[triangles])

    def ground_at(self, east: Any, north: Any) -> Array:
        row = np.interp(np.atleast_1d(north), self.y, np.arange(len(self.y)))
        column = np.interp(np.atleast_1d(east), self.x, np.arange(len(self.x)))
        return np.asarray(map_coordinates(self.elevation, [row, column], order=1, mode="nearest"))

    @property
    def jet_level(self) -> float:
        """A speed that the jet has, and the night's own wind has not."""
        wind = np.median(self.speed, axis=(1, 2)).max()
        return float(max(_JET_SHARE * self.speed.max(), _ABOVE_THE_WIND * wind, 0.1))


def has_volumes(results: Results) -> bool:
    with results.fields as fields:
        return "volume_u" in fields


def view_3d(results: Results, units: Units) -> Figure:
    if not has_volumes(results):
        raise InputError(
            f"{results.path}: has no volumes, which a 3-D view needs. Run its case with --set output.volumes=true."
        )
    case = RunFolder(results.path).read_case()
    with results.fields as fields:
        if min(fields.sizes["x"], fields.sizes["y"]) < 2:
            raise InputError(f"{results.path}: its mesh is one cell wide, which makes no 3-D view. Ask for section.")
        air = read_air(fields, case)
        time = float(fields["time"][-1])
    row = results.series.sel(time=time, method="nearest")
    bearings = [float(row[f"fans.{number}.bearing"]) for number in range(len(case.fans))]

    figure = new_figure(5, "3d")
    figure.set_layout_engine("none")
    # Larger than the figure, since a flat box fills only the middle of matplotlib's square.
    axes: Any = figure.add_axes((0.04, -0.1, 0.81, 1.24), projection="3d", computed_zorder=False)
    _draw_ground(axes, air, case, units)
    legend = _draw_air(axes, air, units)
    for fan, bearing in zip(case.fans, bearings, strict=True):
        _draw_fan(axes, fan, bearing, air, units)
    stretch = _frame(axes, air, units)
    # From the side of the first fan's jet, and a little behind it.
    axes.view_init(elev=24, azim=-(bearings[0] if bearings else 90) - 25)
    stretched = f", with heights stretched {stretch} times" if stretch > 1 else ""
    figure.suptitle(f"The air after {duration_in_words(time)}{stretched}")
    figure.legend(handles=legend, loc="lower center", ncols=2, frameon=False, fontsize="small")
    return figure


def read_air(fields: xr.Dataset, case: Case) -> Air:
    """At the last time, and only what is in view, since a whole volume may not fit in memory."""
    variable = "instant_warming" if "instant_warming" in fields else "warming"
    x_view, y_view = view_of(footprint_of_run(fields.isel(time=-1), case, variable))
    part = fields.sel(x=slice(*x_view), y=slice(*y_view), z=slice(0, top_of_interest(case)))
    part = part.thin({axis: math.ceil(part.sizes[axis] / _MOST_CELLS_ALONG) for axis in "xyz"})
    last = part.isel(time=-1)
    since = None
    if "volume_warming" in last and last["volume_warming"].notnull().any():
        warming = last["volume_warming"].values
    else:
        # A run that was resumed with volumes has none for its earlier times.
        stored = part["volume_temperature"].isel(x=0, y=0, z=-1).notnull().values
        first = part.isel(time=int(stored.argmax()))
        warming = last["volume_temperature"].values - first["volume_temperature"].values
        since = float(first["time"])
    speed = np.sqrt(sum(last[f"volume_{name}"].values ** 2 for name in "uvw"))
    return Air(
        x=last["x"].values,
        y=last["y"].values,
        heights=last["z"].values,
        elevation=last["elevation"].values if "elevation" in last else np.zeros(speed.shape[1:]),
        speed=np.nan_to_num(speed),
        warming=np.nan_to_num(warming),
        since=since,
    )


def _draw_ground(axes: Any, air: Air, case: Case, units: Units) -> None:
    length = units.length
    x, y = np.meshgrid(air.x, air.y)
    ground = length(x), length(y), length(air.elevation)
    colours = _LIGHT.shade_rgb(
        np.full((*x.shape, 3), to_rgb(_GROUND_COLOUR)), air.elevation, fraction=0.6, blend_mode="soft"
    )
    axes.plot_surface(*ground, facecolors=colours, shade=False, rasterized=True, zorder=0)
    for block in case.blocks:
        corners = np.array(closed(block.outline))
        east, north = np.linspace(corners[:-1], corners[1:], 20, axis=1).reshape(-1, 2).T  # to follow the ground
        outline = length(east), length(north), length(air.ground_at(east, north))
        axes.plot(*outline, color="darkgreen", linewidth=1, zorder=1, axlim_clip=True)


def _draw_air(axes: Any, air: Air, units: Units) -> list[Patch]:
    """Gives the legend."""
    warm_level = THRESHOLDS[0]
    jet = air.surface(air.speed, air.jet_level)
    warm = air.surface(air.warming, warm_level)
    colours = np.vstack([_lit(jet, _JET_COLOUR, 1.0), _lit(warm, _WARM_COLOUR, _WARM_OPACITY)])
    if len(colours):
        # One collection, because matplotlib sorts by depth only within one.
        triangles = units.length(np.vstack([jet, warm]))
        axes.add_collection3d(Poly3DCollection(triangles, facecolors=colours, linewidths=0, rasterized=True, zorder=2))
    faster = f"faster than {units.speed.text(air.jet_level, '.2g')}"
    against = "without fans" if air.since is None else f"at {duration_in_words(air.since)}"
    warmer = f"over {units.warming.text(warm_level)} warmer than {against}"
    return [
        Patch(color=_JET_COLOUR, label=f"air {faster}" if len(jet) else f"no air {faster}"),
        Patch(color=_WARM_COLOUR, alpha=0.6, label=f"air {warmer}" if len(warm) else f"no air {warmer}"),
    ]


def _lit(triangles: Array, colour: str, opacity: float) -> Array:
    """Red, green, blue and opacity of each, brighter as it faces the light from either side."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    facing = np.abs(normals @ _LIGHT.direction) / np.maximum(np.linalg.norm(normals, axis=1), 1e-12)
    return np.column_stack([np.outer(0.55 + 0.45 * facing, to_rgb(colour)), np.full(len(facing), opacity)])


def _draw_fan(axes: Any, fan: Fan, bearing: float, air: Air, units: Units) -> None:
    foot = np.array([*fan.position, air.ground_at(*fan.position)[0]])
    hub = foot + np.array([0, 0, fan.hub_height])
    bearing = math.radians(bearing)
    tilt = math.radians(fan.tilt)
    across = np.array([math.cos(bearing), -math.sin(bearing), 0])
    upward = np.array([math.sin(tilt) * math.sin(bearing), math.sin(tilt) * math.cos(bearing), math.cos(tilt)])
    angles = np.linspace(0, 2 * np.pi, 37)[:, None]
    rim = hub + fan.radius * (np.cos(angles) * across + np.sin(angles) * upward)
    for line in (np.array([foot, hub]), rim):
        axes.plot(*units.length(line).T, color="k", linewidth=1.3, zorder=3)


def _frame(axes: Any, air: Air, units: Units) -> int:
    """Gives the factor by which heights are stretched."""
    length = units.length
    lowest = air.elevation.min()
    ends = length(np.array([air.x[[0, -1]], air.y[[0, -1]], [lowest, air.elevation.max() + air.heights[-1]]]))
    width, depth, height = np.ptp(ends, axis=1)
    stretch = max(1, round(_HEIGHT_TO_WIDTH * max(width, depth) / height))
    axes.set(xlim=ends[0], ylim=ends[1], zlim=ends[2])
    axes.set(xlabel=length.label("east"), ylabel=length.label("north"), zlabel=length.label("up"))
    tallness = height * stretch / max(width, depth)
    axes.set_box_aspect((width, depth, height * stretch), zoom=min(1, 1.15 - 0.5 * min(tallness, 1)))
    axes.locator_params(nbins=4)
    axes.tick_params(labelsize="small")
    axes.patch.set_visible(False)
    return int(stretch)
