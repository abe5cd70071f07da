"""A recorded night's own chapters: its time line, when each device ran, and where buds die."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter
from matplotlib.figure import Figure

from ..case.crops import share_killed
from ..case.schema import Case
from .footprint import Footprint
from .maps import loss_maps
from .pages import Chapter, new_figure
from .units import Units
from .words import devices_of

_WITHOUT, _WITH = "C0", "C3"


def night_chapter(series: xr.Dataset, summary: dict[str, Any], case: Case, units: Units) -> Chapter:
    caption = "Shaded hours are those in which a fan, a heater or a sprinkler ran. Dotted lines are the air aloft."
    return Chapter("The night", pictures=[_time_line(series, summary, case, units)], caption=caption)


def _time_line(series: xr.Dataset, summary: dict[str, Any], case: Case, units: Units) -> Figure:
    start = datetime.fromisoformat(case.time.start or "2000-01-01").replace(tzinfo=None)
    clock: Any = [start + timedelta(seconds=float(time)) for time in series["time"].values]
    station = summary["station"]
    count = 1 + ("plants" in summary) + ("wind" in station)
    figure = new_figure(2.3 * count + 0.4, "night")
    panels = list(figure.subplots(count, sharex=True, squeeze=False)[:, 0])
    remaining = iter(panels)

    def draw(axes: Axes, name: str, label: str, colour: str, style: str = "-", unit: Any = units.temperature) -> None:
        axes.plot(clock, unit(series[name].values), style, color=colour, label=label, linewidth=1.3, markersize=2.5)

    if "plants" in summary:
        axes = next(remaining)
        draw(axes, "plants.unprotected.temperature", "unprotected", _WITHOUT)
        if case.is_protected:
            draw(axes, "plants.temperature", "protected", _WITH)
        axes.axhline(units.temperature(summary["plants"]["critical"]), color="k", linestyle="--", label="kills 10%")
        axes.set_ylabel(units.temperature.label("buds, in the mean"))
    axes = next(remaining)
    lowest, *aloft = (f"station.thermometers.{number}" for number in range(len(station["thermometers"])))
    draw(axes, f"{lowest}.recorded", "record", "k", "o")
    draw(axes, f"{lowest}.unprotected", "unprotected", _WITHOUT)
    if case.is_protected:
        draw(axes, f"{lowest}.temperature", "protected", _WITH)
    for each in aloft:
        draw(axes, f"{each}.unprotected", "", "0.4", ":")
    axes.set_ylabel(units.temperature.label("air at the station"))
    if "wind" in station:
        axes = next(remaining)
        draw(axes, "station.wind.recorded", "record", "k", "o", units.speed)
        draw(axes, "station.wind.unprotected", "unprotected", _WITHOUT, unit=units.speed)
        axes.set(ylabel=units.speed.label("wind"), ylim=(0, None))
    spells = {(spell["start"], spell["stop"]) for device in devices_of(summary) for spell in device["spells"]}
    for axes in panels:
        for spell in spells:
            begin, end = (np.datetime64(start + timedelta(seconds=time)) for time in spell)
            axes.axvspan(begin, end, color="0.9", zorder=0)
        axes.legend(fontsize="small", frameon=False, ncols=3)
        axes.grid(alpha=0.3)
    panels[-1].xaxis.set_major_formatter(DateFormatter("%H:%M"))  # type: ignore[no-untyped-call]
    panels[-1].set_xlabel("time of night" if case.time.start else "time since the start")
    return figure


def where_buds_die(last: xr.Dataset, footprint: Footprint, case: Case, units: Units) -> Figure:
    assert case.plants
    names = {"Unprotected": "unprotected_plant_sustained"}
    if case.is_protected:
        names["Protected"] = "plant_sustained"
    limits = case.plants.kills_10, case.plants.kills_90
    losses = {title: share_killed(last[name].values, *limits) for title, name in names.items()}
    return loss_maps(footprint, losses, units)
