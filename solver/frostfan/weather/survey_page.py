"""A survey in words, and as a page."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ..reading.cells import COMPASS
from ..reports.pages import Chapter, Grid, new_figure
from .weibull import Weibull
from .wind_statistics import ROSE_CLASSES, SECTORS

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def chapters(survey: dict[str, Any], draw: bool) -> Iterator[Chapter]:
    frost = survey["frost"]
    wind = survey["wind"]
    air = survey["temperature"]
    if frost:
        yield Chapter("Frost", list(_frost(frost)), [_frost_plot(frost)] if draw else [], list(_frost_dates(frost)))
    if wind["mean"] is not None:
        yield Chapter("Wind", list(_wind(wind)), [_wind_plot(wind)] if draw else [], list(_wind_tables(wind)))
    measured = {"wind (m/s)": wind, "temperature (°C)": air}
    if draw and (measured := {label: each for label, each in measured.items() if "by_month" in each}):
        yield Chapter("Through the year and the day", ["Means; the bands are one deviation."], [_cycles(measured)])
    span = f", from {survey['first']} to {survey['last']}" if "first" in survey else ""
    yield Chapter("What was read", [f"{survey['rows']:,} rows{span}.", *survey["columns"], *survey["notes"]])


def _point(bearing: float) -> str:
    return COMPASS[round(bearing / 22.5) % 16]


def _frost(frost: dict[str, Any]) -> Iterator[str]:
    seasons = ", ".join(f"{count} in {season}" for season, count in frost["by_season"].items() if count)
    yield f"{frost['nights']} of {frost['nights_observed']} nights had frost{': ' if seasons else ''}{seasons}."
    if frost["fan_could_help"] is not None:
        caveat = "" if frost["inversion"] else " With temperature at one height only, that is an upper limit."
        kinds = (
            f"{frost['radiation']} were radiation frosts and {frost['advection']} windy, cloudy or without inversion"
        )
        yield f"A fan could help on {frost['fan_could_help']:.0%} of them: {kinds}.{caveat}"
    elif frost["nights"]:
        yield "With no wind and no second height, their kind cannot be told."
    hours = "" if frost["hours_below_critical"] is None else f" for {frost['hours_below_critical']:.0f} h,"
    yield f"The air was under {frost['critical']:g} °C{hours} in {frost['nights_below_critical']} nights."
    if frost["mean"] is not None:
        yield f"Its mean was {frost['mean']:.3f} °C, and its lowest {frost['lowest']:.1f} °C."
    if inversion := frost["inversion"]:
        yield f"In frost, the inversion from 1.5 to 10 m averaged {inversion['mean']:.1f} K."
    if frost["drift"]["prevailing"] is not None:
        yield (
            f"The drift averaged {frost['drift']['mean']:.1f} m/s, most often "
            f"from {_point(frost['drift']['prevailing'])}."
        )


def _frost_dates(frost: dict[str, Any]) -> Iterator[Grid]:
    for key, words in (("last_in_spring", "last spring frost"), ("first_in_autumn", "first autumn frost")):
        if dates := frost[key]["dates"]:
            odds = f"odds of one as {'late' if 'last' in key else 'early'}, from {frost[key]['years']} year(s)"
            yield [[words, odds], *([each["date"], f"{each['odds']:.0%}"] for each in dates)]


def _wind(wind: dict[str, Any]) -> Iterator[str]:
    yield (
        f"The mean wind at {wind['height']:g} m was {wind['mean']:.3f} m/s, and it was calm "
        f"(under {wind['calm_below']:g} m/s) {wind['calm_share']:.1%} of the time."
    )
    if "day" in wind and wind["day"]["rows"] and wind["night"]["rows"]:
        yield f"By day it averaged {wind['day']['mean']:.2f} m/s, and by night {wind['night']['mean']:.2f} m/s."
    if wind["prevailing"] is not None and wind["mean_direction"] is not None:
        yield (
            f"It came most often from {_point(wind['prevailing'])}; its vector "
            f"mean is from {wind['mean_direction']:.0f}°."
        )
    if shear := wind.get("shear"):
        yield "From {:g} to {:g} m, the Hellmann exponent is {:.3f}.".format(*shear["heights"], shear["exponent"])
    if zone := wind.get("obstacle"):
        yield (
            "An obstacle of {height:g} m disturbs it {upwind:g} m upwind, {downwind:g} m downwind and {up_to:g} m up."
        ).format(**zone)


def _wind_tables(wind: dict[str, Any]) -> Iterator[Grid]:
    if wind["weibull"]:
        keys = {"k": "k", "c": "c, m/s", "r_squared": "R²", "largest_gap": "largest gap"}
        rows = [
            [name.replace("_", " "), *(f"{fit[key] or 0:.3f}" for key in keys)] for name, fit in wind["weibull"].items()
        ]
        yield [["Weibull by", *keys.values()], *rows]
    table = []
    for row in wind["at_heights"]:
        cells = {"height, m": f"{row['height']:g}", f"log law, z0 {wind['roughness']:g} m": f"{row['log_law']:.2f}"}
        cells |= {f"exponent {wind['exponent']:.2f}": f"{row['power_law']:.2f}", "W/m²": f"{row['power_density']:.0f}"}
        cells |= {name: f"{row['weibull'][name]:.2f}" for name in "kc" if "weibull" in row}
        if energy := row.get("energy"):
            cells |= {"kWh a year": f"{energy['yearly_kwh']:,.0f}", "capacity": f"{energy['capacity_factor']:.1%}"}
        table.append(cells)
    yield [list(table[0]), *(list(cells.values()) for cells in table)]


def _rose(figure: Figure, shares: list[list[float]], title: str) -> None:
    if not shares:
        return
    axes: Any = figure.add_subplot(1, 2, 2, projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    percent = 100 * np.array(shares)
    labels = [*(f"to {top:g}" for top in ROSE_CLASSES), "more"]
    for own, below, label in zip(percent.T, (percent.cumsum(axis=1) - percent).T, labels, strict=True):
        axes.bar(2 * np.pi * np.arange(SECTORS) / SECTORS, own, 5.8 / SECTORS, below, label=label)
    axes.set_xticks(np.arange(4) * np.pi / 2, list("NESW"))
    axes.set_title(f"{title} (% of rows)", fontsize="medium")
    axes.legend(title="m/s", fontsize="x-small", loc="center left", bbox_to_anchor=(1.1, 0.5))


def _frost_plot(frost: dict[str, Any]) -> Figure:
    figure = new_figure(3.2)
    axes = figure.add_subplot(1, 2, 1, xlabel="month", ylabel="frost nights")
    axes.bar(list(frost["by_month"]), list(frost["by_month"].values()))
    _rose(figure, frost["drift"]["rose"], "Drift during frost")
    return figure


def _wind_plot(wind: dict[str, Any]) -> Figure:
    figure = new_figure(3.2)
    axes = figure.add_subplot(1, 2, 1, xlabel="wind (m/s)", ylabel="share per m/s")
    edges, counts = (np.array(values) for values in wind["histogram"].values())
    edges = np.append(0, edges[edges > 0])
    shares = np.diff(np.append(0, counts.cumsum()[-(len(edges) - 1) :])) / counts.sum()
    axes.stairs(shares / np.diff(edges), edges, fill=True, color="0.8")
    fine = np.linspace(0, edges[-1], 80)
    for name, fit in wind["weibull"].items():
        density = -fit["share"] * np.diff(Weibull(fit["k"], fit["c"]).above(fine)) / np.diff(fine)
        axes.plot((fine[1:] + fine[:-1]) / 2, density, label=name.replace("_", " "))
        axes.legend(fontsize="x-small")
    _rose(figure, wind.get("rose", []), "Where the wind comes from")
    return figure


def _cycles(measured: dict[str, Any]) -> Figure:
    figure = new_figure(2.3 * len(measured))
    for row, (label, figures) in zip(
        figure.subplots(len(measured), 3, squeeze=False, sharey="row"), measured.items(), strict=True
    ):
        for axes, period in zip(row, ("year", "month", "hour"), strict=True):
            groups = figures[f"by_{period}"]
            mean, variance = (np.array([each[key] or 0 for each in groups.values()]) for key in ("mean", "variance"))
            axes.plot(keys := list(map(int, groups)), mean, ".-")
            axes.fill_between(keys, mean - np.sqrt(variance), mean + np.sqrt(variance), alpha=0.2)
            axes.locator_params(axis="x", integer=True, nbins=4, min_n_ticks=1)
            axes.set_xlabel(period)
        row[0].set_ylabel(label)
    return figure
