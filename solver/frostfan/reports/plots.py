"""The report's sections, profiles and series."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ..case.schema import Case
from ..devices.fans.pose import direction
from .maps import WARMING_COLOURS, colour_limit, edges
from .pages import as_text, new_figure
from .units import Units

_MOST_IN_LEGEND = 8


def _top(case: Case) -> float:
    return min(case.domain.height, 3.5 * case.fans[0].hub_height) if case.fans else case.domain.height


def jet_section(last: xr.Dataset, case: Case, units: Units) -> Figure:
    figure, length, distance = new_figure(4.4), units.length, last["distance"].values
    along = length(np.append(distance, distance[-1] + case.mesh.spacing) - case.mesh.spacing / 2)
    speed = units.speed(np.sqrt(sum(last[f"section_{name}"].values ** 2 for name in "uvw")))
    limit = colour_limit(warming := units.warming(last["section_warming"].values))
    panels = [
        (speed, f"speed ({units.speed.name})", {"cmap": "YlGnBu", "vmin": 0, "vmax": colour_limit(speed)}),
        (warming, f"warming ({units.warming.name})", {"cmap": WARMING_COLOURS, "vmin": -limit, "vmax": limit}),
    ]
    for axes, (values, label, colours) in zip(figure.subplots(2, sharex=True), panels, strict=True):
        figure.colorbar(axes.pcolormesh(along, length(edges(last, "z")), values, **colours), label=label, aspect=10)
        axes.set(ylabel=f"height ({length.name})", ylim=(0, length(_top(case))))
        for fan in case.fans[:1]:
            (ahead, _, up), hub = direction(90.0, fan.tilt), length(fan.hub_height)
            tips = length(np.array([-fan.radius, fan.radius]))
            axes.plot([0, 0], [0, hub], "k", -up * tips, hub + ahead * tips, "k", linewidth=1.5)
    axes.set_xlabel(f"distance along bearing {float(last['section_bearing']):.0f}° ({length.name})")
    return figure


def profiles_and_reach(fields: xr.Dataset, case: Case, units: Units) -> Figure:
    figure, length = new_figure(3.2), units.length
    profile, reach = figure.subplots(1, 2)
    for label, index in (("before", 0), ("after", -1)):
        mean = fields["section_temperature"][index].mean("distance")
        profile.plot(units.temperature(mean), length(fields["z"]), label=label)
    profile.set(
        xlabel=f"air ({units.temperature.name})", ylabel=f"height ({length.name})", ylim=(0, length(_top(case)))
    )
    profile.legend()
    x, y, warming = fields["x"].values, fields["y"].values[:, None], units.warming(fields["mean_warming"][-1].values)
    places = [fan.position for fan in case.fans[:50]] or [(0.0, 0.0)]
    rings = (np.min([np.hypot(x - east, y - north) for east, north in places], axis=0) // 10).astype(int)
    numbers = np.unique(rings)[:30]
    low, middle, high = np.array([np.percentile(warming[rings == n], [10, 50, 90]) for n in numbers]).T
    reach.plot(length(10 * numbers + 5), middle)
    reach.fill_between(length(10 * numbers + 5), low, high, alpha=0.25)
    reach.set(xlabel=f"from the nearest fan ({length.name})", ylabel=f"mean warming ({units.warming.name})")
    return figure


def through_time(series: xr.Dataset, probes: xr.Dataset, case: Case, units: Units) -> Figure:
    def by_fan(figure: str) -> dict[str, Any]:
        return {fan.name: series[f"fans.{n}.{figure}"] for n, fan in enumerate(case.fans)}

    points = [probes.isel(point=n) for n in range(probes.sizes.get("point", 0))]
    at_probes = {f"{point['name'].item()[:30]}, {units.length.text(point['z'].item())}": point for point in points}
    panels = {
        "warmed area": (units.area, {f"over {units.warming.text(t)}": series[f"warming.area.{t}"] for t in (0.5, 1.0)}),
        "warming": (units.warming, {"most": series["warming.max"], "domain mean": series["warming.mean"]}),
        "flow": (units.flow, by_fan("flow_rate")),
        "thrust": (units.force, by_fan("thrust")),
        "air at sensors": (units.temperature, {label: point["temperature"] for label, point in at_probes.items()}),
        "speed at sensors": (units.speed, {label: point["speed"] for label, point in at_probes.items()}),
    }
    shown = {label: panel for label, panel in panels.items() if panel[1]}
    figure = new_figure(1.25 * len(shown))
    for axes, (label, (unit, lines)) in zip(
        figure.subplots(len(shown) // 2, 2, squeeze=False).flat, shown.items(), strict=True
    ):
        for name, values in lines.items():
            axes.plot(values["time"] / 60, unit(values), linewidth=1.2, label=as_text(name[:40]))
        if 1 < len(lines) <= _MOST_IN_LEGEND:
            axes.legend(fontsize="x-small", frameon=False)
        axes.set(xlabel="time (min)", ylabel=f"{label} ({unit.name})")
        axes.grid(alpha=0.3)
    return figure
