"""The report's pictures."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..case.schema import Case
from ..fans.pose import bearing_at, direction

_WARMING = "RdBu_r"
_MOST_IN_LEGEND = 8


def warming_map(last: xr.Dataset, case: Case) -> Figure:
    figure = Figure(figsize=(7.2, 6), layout="constrained")
    axes, warming = figure.subplots(), last["warming"].values
    limit = _limit(warming)
    mesh = axes.pcolormesh(_edges(last, "x"), _edges(last, "y"), warming, cmap=_WARMING, vmin=-limit, vmax=limit)
    bar = figure.colorbar(mesh, label="warming (K)", shrink=0.85)
    levels = [level for level in (0.5, 1.0) if warming.min() < level < warming.max()]
    if levels and min(warming.shape) > 1:
        styles = ["dashed" if level < 1 else "solid" for level in levels]
        bar.add_lines(
            axes.contour(last["x"], last["y"], warming, levels, colors="k", linewidths=0.6, linestyles=styles)
        )
    x_view, y_view = _view(last, case)
    arrow = 0.07 * (x_view[1] - x_view[0])
    for fan in case.fans:
        east, north, _ = direction(bearing_at(fan, float(last["time"])), 0.0)
        tip = (fan.position[0] + arrow * east, fan.position[1] + arrow * north)
        axes.annotate("", tip, fan.position, arrowprops={"arrowstyle": "-|>", "color": "k"})
        axes.plot(*fan.position, "o", color="w", markeredgecolor="k")
    for probe in case.output.probes:
        axes.plot(*probe.position, "^", color="w", markeredgecolor="k", markersize=5)
    axes.annotate("N", (0.95, 0.97), (0.95, 0.87), "axes fraction", ha="center", arrowprops={"arrowstyle": "-|>"})
    axes.set(aspect="equal", xlim=x_view, ylim=y_view, xlabel="east (m)", ylabel="north (m)")
    axes.set_title(f"Warming at {case.output.crop_height:g} m after {float(last['time']):g} s")
    return figure


def jet_section(last: xr.Dataset, case: Case) -> Figure:
    figure = Figure(figsize=(8, 4.6), layout="constrained")
    speed_axes, warming_axes = figure.subplots(2, sharex=True)
    distance = last["distance"].values
    edges = np.append(distance, distance[-1] + case.mesh.spacing) - case.mesh.spacing / 2
    speed, warming = np.sqrt(sum(last[f"section_{name}"].values ** 2 for name in "uvw")), last["section_warming"].values
    panels: list[tuple[Axes, Any, str, dict[str, Any]]] = [
        (speed_axes, speed, "speed (m/s)", {"cmap": "YlGnBu", "vmin": 0, "vmax": _limit(speed)}),
        (warming_axes, warming, "warming (K)", {"cmap": _WARMING, "vmin": -_limit(warming), "vmax": _limit(warming)}),
    ]
    for axes, values, label, colours in panels:
        figure.colorbar(axes.pcolormesh(edges, _edges(last, "z"), values, **colours), label=label, aspect=10)
        axes.set_ylabel("height (m)")
        for fan in case.fans[:1]:
            ahead, _, up = direction(90.0, fan.tilt)
            tips = np.array([-fan.radius, fan.radius])
            axes.plot([0, 0], [0, fan.hub_height], "k", -up * tips, fan.hub_height + ahead * tips, "k", linewidth=1.5)
            axes.set_ylim(0, min(case.domain.height, 3.5 * fan.hub_height))
    warming_axes.set_xlabel(f"distance along bearing {float(last['section_bearing']):.0f}° (m)")
    return figure


def through_time(series: xr.Dataset, probes: xr.Dataset, case: Case) -> Figure:
    def by_fan(figure: str, scale: float) -> dict[str, Any]:
        return {fan.name: series[f"fans.{n}.{figure}"] * scale for n, fan in enumerate(case.fans)}

    points = [probes.isel(point=n) for n in range(probes.sizes.get("point", 0))]
    at_probes = {f"{point['name'].item()}, {point['z'].item():g} m": point for point in points}
    panels = {
        "warmed area (ha)": {f"over {t} K": series[f"warming.area.{t}"] / 1e4 for t in ("0.5", "1.0")},
        "warming (K)": {"most": series["warming.max"], "domain mean": series["warming.mean"]},
        "flow (m³/s)": by_fan("flow_rate", 1),
        "thrust (kN)": by_fan("thrust", 1e-3),
        "temperature at probes (°C)": {label: point["temperature"] for label, point in at_probes.items()},
        "speed at probes (m/s)": {label: point["speed"] for label, point in at_probes.items()},
    }
    shown = {label: lines for label, lines in panels.items() if lines}
    figure = Figure(figsize=(8, 1.3 * len(shown)), layout="constrained")
    for axes, (label, lines) in zip(
        figure.subplots(len(shown) // 2, 2, squeeze=False).flat, shown.items(), strict=True
    ):
        handles = [axes.plot(values["time"], values, linewidth=1.2)[0] for values in lines.values()]
        if 1 < len(lines) <= _MOST_IN_LEGEND:
            for text in axes.legend(handles, list(lines), fontsize="x-small", frameon=False).get_texts():
                text.set_parse_math(False)  # names are users' text
        axes.set(xlabel="time (s)", ylabel=label)
        axes.grid(alpha=0.3)
    return figure


def _view(last: xr.Dataset, case: Case) -> list[tuple[float, float]]:
    """A square around the fans, the probes and all warming over 0.5 K, cut to the domain."""
    rows, columns = np.nonzero(last["warming"].values > 0.5)
    if not len(rows):
        return [case.domain.x, case.domain.y]
    warmed = np.column_stack([last["x"].values[columns], last["y"].values[rows]])
    points = np.vstack([warmed, *(fan.position for fan in case.fans), *(p.position for p in case.output.probes)])
    middle, half = (points.min(axis=0) + points.max(axis=0)) / 2, 0.55 * np.ptp(points, axis=0).max() + 20
    spans = zip(middle, (case.domain.x, case.domain.y), strict=True)
    return [(max(centre - half, low), min(centre + half, high)) for centre, (low, high) in spans]


def _edges(fields: xr.Dataset, axis: str) -> Any:
    bounds = fields[f"{axis}_bounds"].values
    return np.append(bounds[:, 0], bounds[-1, 1])


def _limit(values: Any) -> float:
    """Never so small that round-off fills the colour scale."""
    return max(float(np.abs(values).max()), 0.1)
