"""The report's sections, profiles and series."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..case.fan import Fan
from ..case.schema import Case
from .footprint import THRESHOLDS, Footprint, edges
from .maps import WARMING_COLOURS, colour_limit
from .pages import as_text, new_figure
from .units import Unit, Units

_MOST_IN_LEGEND = 8
_STEEPLY_UP = -20.0  # degrees of tilt
_RING_WIDTH = 10.0  # m
_MOST_RINGS = 30
_MOST_FANS_FOR_RINGS = 50


def top_of_interest(case: Case) -> float:
    """A jet stays within a few hub heights of the ground, unless it is blown upward."""
    if not case.fans or any(fan.tilt < _STEEPLY_UP for fan in case.fans):
        return case.domain.height
    return min(case.domain.height, 3.5 * max(fan.hub_height for fan in case.fans))


def jet_section(last: xr.Dataset, case: Case, units: Units) -> Figure:
    figure = new_figure(4.4, "section")
    length = units.length
    distances = last["distance"].values
    spacing = case.mesh.spacing
    cells = length(np.append(distances, distances[-1] + spacing) - spacing / 2), length(edges(last, "z"))
    speed = units.speed(np.sqrt(sum(last[f"section_{name}"].values ** 2 for name in "uvw")))
    warming = units.warming(last["section_warming"].values)
    limit = colour_limit(warming)
    panels = [
        (speed, units.speed.label("speed"), {"cmap": "YlGnBu", "vmin": 0, "vmax": colour_limit(speed)}),
        (warming, units.warming.label("warming"), {"cmap": WARMING_COLOURS, "vmin": -limit, "vmax": limit}),
    ]
    for axes, (values, label, colours) in zip(figure.subplots(2, sharex=True), panels, strict=True):
        figure.colorbar(axes.pcolormesh(*cells, values, rasterized=True, **colours), label=label, aspect=10)
        axes.set(ylabel=length.label("height"), ylim=(0, length(top_of_interest(case))))
        if case.fans:
            _draw_from_the_side(axes, case.fans[0], length)
    axes.set_xlabel(length.label(f"distance along bearing {float(last['section_bearing']):.0f}°"))
    return figure


def _draw_from_the_side(axes: Axes, fan: Fan, length: Unit) -> None:
    hub = length(fan.hub_height)
    tips = length(np.array([-fan.radius, fan.radius]))
    tilt = np.radians(fan.tilt)
    axes.plot([0, 0], [0, hub], "k", linewidth=1.5)
    axes.plot(np.sin(tilt) * tips, hub + np.cos(tilt) * tips, "k", linewidth=1.5)


def profiles_and_reach(fields: xr.Dataset, footprint: Footprint, case: Case, units: Units) -> Figure:
    figure = new_figure(3.2, "profiles")
    profile, reach = figure.subplots(1, 2)
    for label, index in (("before", 0), ("after", -1)):
        mean = fields["section_temperature"][index].mean("distance")
        profile.plot(units.temperature(mean.values), units.length(fields["z"].values), label=label)
    profile.set(xlabel=units.temperature.label("air"), ylabel=units.length.label("height"))
    profile.set_ylim(0, units.length(top_of_interest(case)))
    profile.legend()
    _draw_reach(reach, footprint, units)
    return figure


def _draw_reach(axes: Axes, footprint: Footprint, units: Units) -> None:
    """The median warming in rings round the fans, in a band that holds 80% of their points."""
    places = list(footprint.layout.fans.values())[:_MOST_FANS_FOR_RINGS] or [(0.0, 0.0)]
    x, y = np.meshgrid(footprint.x, footprint.y)
    to_nearest = np.min([np.hypot(x - east, y - north) for east, north in places], axis=0)
    rings = to_nearest // _RING_WIDTH
    shown = np.unique(rings)[:_MOST_RINGS]
    warming = units.warming(footprint.warming)
    low, median, high = np.transpose([np.percentile(warming[rings == ring], [10, 50, 90]) for ring in shown])
    radii = units.length((shown + 0.5) * _RING_WIDTH)
    axes.plot(radii, median)
    axes.fill_between(radii, low, high, alpha=0.25)
    axes.set(xlabel=units.length.label("from the nearest fan"), ylabel=units.warming.label("mean warming"))


def through_time(series: xr.Dataset, probes: xr.Dataset, case: Case, units: Units) -> Figure:
    def by_fan(figure: str) -> dict[str, Any]:
        return {fan.name: series[f"fans.{number}.{figure}"] for number, fan in enumerate(case.fans)}

    def by_sensor(figure: str) -> dict[str, Any]:
        points = [probes.isel(point=number) for number in range(probes.sizes.get("point", 0))]
        return {f"{each['name'].item()[:30]}, {units.length.text(each['z'].item())}": each[figure] for each in points}

    areas = {f"over {units.warming.text(level)}": series[f"warming.area.{level}"] for level in THRESHOLDS}
    panels = [
        ("warmed area", units.area, areas),
        ("warming", units.warming, {"most": series["warming.max"], "domain mean": series["warming.mean"]}),
        ("flow", units.flow, by_fan("flow_rate")),
        ("thrust", units.force, by_fan("thrust")),
        ("air at sensors", units.temperature, by_sensor("temperature")),
        ("speed at sensors", units.speed, by_sensor("speed")),
    ]
    shown = [(quantity, unit, lines) for quantity, unit, lines in panels if lines]
    figure = new_figure(1.25 * len(shown), "through-time")
    grid = figure.subplots(len(shown) // 2, 2, squeeze=False)
    for axes, (quantity, unit, lines) in zip(grid.flat, shown, strict=True):
        for name, values in lines.items():
            axes.plot(values["time"] / 60, unit(values.values), linewidth=1.2, label=as_text(name[:40]))
        if 1 < len(lines) <= _MOST_IN_LEGEND:
            axes.legend(fontsize="x-small", frameon=False)
        axes.set(xlabel="time (min)", ylabel=unit.label(quantity))
        axes.grid(alpha=0.3)
    return figure


def loads_through_time(series: xr.Dataset, case: Case, units: Units) -> Figure:
    """Each fan's Ct, Cq and torque, with its machine's rating as a dashed line."""
    figure = new_figure(5.4, "loads")
    panels = figure.subplots(3, sharex=True)
    legend: list[Line2D] = []
    for number, fan in enumerate(case.fans):
        ratings = (*fan.coefficients(fan.thrust, fan.torque, case.air.density), units.torque(fan.torque))
        loads = (
            series[f"fans.{number}.thrust_coefficient"].values,
            series[f"fans.{number}.torque_coefficient"].values,
            units.torque(series[f"fans.{number}.torque"].values),
        )
        for axes, load, rating in zip(panels, loads, ratings, strict=True):
            (line,) = axes.plot(series["time"] / 60, load, color=f"C{number}", label=as_text(fan.name[:30]))
            axes.axhline(rating, color=f"C{number}", linestyle="dashed", linewidth=1)
        legend.append(line)
    _label_loads(panels, units)
    named = legend if len(legend) <= _MOST_IN_LEGEND else []
    rated = Line2D([], [], color="0.3", linestyle="dashed", linewidth=1, label="rating")
    figure.legend(handles=[*named, rated], loc="outside upper center", ncols=5, fontsize="small", frameon=False)
    return figure


def _label_loads(panels: Iterable[Axes], units: Units) -> None:
    for axes, label in zip(panels, ("Ct", "Cq", units.torque.label("torque")), strict=True):
        axes.set_ylabel(label)
        axes.margins(y=0.12)
        axes.grid(alpha=0.3)
    axes.set_xlabel("time (min)")
