"""A map of warming with what stands on it: all that maps and their words need, whatever computed it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

from frostfan_kernels.backends import Array

from ..case.lasting import mean_span
from ..case.schema import Case
from ..case.site import Origin
from ..diagnostics.patches import Patch

Point = tuple[float, float]
"""Metres east and north."""
Line = Sequence[Point]

THRESHOLDS = (0.5, 1.0)
"""The warming, in K, that maps outline and words count."""


@dataclass(frozen=True)
class Layout:
    """What stands on the ground. Outlines close themselves, and lines do not."""

    fans: dict[str, Point] = field(default_factory=dict)
    block_outlines: Sequence[Line] = ()
    keep_out_outlines: Sequence[Line] = ()
    windbreak_lines: Sequence[Line] = ()
    obstacle_lines: Sequence[Line] = ()
    heaters: Sequence[Point] = ()
    sensors: Sequence[Point] = ()
    origin: Origin | None = None


@dataclass(frozen=True)
class Footprint:
    """Maps are indexed [y, x], with a value for each cell between the edges. Lengths are in m, and warming in K."""

    x_edges: Array
    y_edges: Array
    warming: Array
    height: float
    layout: Layout = field(default_factory=Layout)
    span: tuple[float, float] | None = None  # the seconds that it is a mean over; one moment if they are equal
    elevation: Array | None = None
    solid: Array | None = None  # true where an obstacle leaves no air

    def __post_init__(self) -> None:
        cells = (len(self.y_edges) - 1, len(self.x_edges) - 1)
        if self.warming.shape != cells:
            raise ValueError(f"The edges make {cells} cells along y and x, but the warming has {self.warming.shape}.")

    @property
    def x(self) -> Array:
        return centres(self.x_edges)

    @property
    def y(self) -> Array:
        return centres(self.y_edges)

    def figures(self) -> dict[str, Any]:
        """Under the keys that summary.json has for a warming."""
        areas = np.outer(np.diff(self.y_edges), np.diff(self.x_edges))
        is_air = np.full(areas.shape, True) if self.solid is None else ~self.solid
        return Patch(is_air, areas[is_air]).warming_figures(self.warming, THRESHOLDS)


def layout_of(case: Case) -> Layout:
    return Layout(
        fans={fan.name: fan.position for fan in case.fans},
        block_outlines=[ring for block in case.blocks for ring in (block.outline, *block.holes)],
        windbreak_lines=[hedge.line for hedge in case.windbreaks],
        obstacle_lines=[closed(each.outline) if each.outline else each.line or () for each in case.obstacles],
        heaters=[place for heaters in case.heaters for place in heaters.positions],
        sensors=[(probe.position[0], probe.position[1]) for probe in case.output.probes],
        origin=case.site.origin,
    )


def footprint_of_run(moment: xr.Dataset, case: Case, variable: str = "mean_warming") -> Footprint:
    """From fields.nc at one time."""
    time = float(moment["time"])
    is_a_mean = variable == "mean_warming" and not case.time.steady
    return Footprint(
        x_edges=edges(moment, "x"),
        y_edges=edges(moment, "y"),
        warming=moment[variable].values,
        height=case.output.crop_height,
        layout=layout_of(case),
        span=mean_span(case.output, time) if is_a_mean else (time, time),
        elevation=moment["elevation"].values if "elevation" in moment else None,
        solid=moment["solid"].values.astype(bool) if "solid" in moment else None,
    )


def edges(fields: xr.Dataset, axis: str) -> Array:
    bounds = fields[f"{axis}_bounds"].values
    return np.append(bounds[:, 0], bounds[-1, 1])


def centres(cell_edges: Array) -> Array:
    return np.asarray((cell_edges[1:] + cell_edges[:-1]) / 2)


def closed(outline: Line) -> Line:
    return [*outline, outline[0]]
