"""A run's self-contained page."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ..case.schema import Case
from ..results.datasets import Results, open_results
from ..results.folder import RunFolder
from . import maps, night, plots, trust
from .footprint import footprint_of_run
from .pages import Animation, Chapter, Grid, write_page
from .units import METRIC, Units
from .words import answer, duration_in_words, fan_in_words

_FRAMES_IN_A_PAGE = 32
_MOST_FANS_IN_WORDS = 10
_JOULES_IN_A_KWH = 3.6e6


def write_report(path: Path, units: Units = METRIC) -> Path:
    results = open_results(path)
    return write_page(RunFolder(path).report, results.summary["name"], run_chapters(results, units))


def run_chapters(results: Results, units: Units, most_frames: int = _FRAMES_IN_A_PAGE) -> list[Chapter]:
    with results.fields as fields:
        return list(_chapters(results, fields, RunFolder(results.path).read_case(), units, most_frames))


def _chapters(results: Results, fields: xr.Dataset, case: Case, units: Units, most_frames: int) -> Iterator[Chapter]:
    summary = results.summary
    series = results.series
    last = fields.isel(time=-1)
    lasting = footprint_of_run(last, case)
    # The summary says more than the map can: whether the run has settled, and what the plants lost.
    opening = Chapter("") if case.air.record else maps.footprint_chapter(lasting, units)
    opening = replace(opening, lines=list(answer(summary, units)))
    if summary["status"] != "finished":
        opening.warnings.append(f"This run has not finished. {summary.get('message', '')}")
    yield opening
    if case.air.record:
        yield night.night_chapter(series, summary, case, units)
    if "plants" in summary:
        yield replace(_crop_loss(summary, case, units), pictures=[night.where_buds_die(last, lasting, case, units)])
    if not case.air.record:  # whose last moments are after dawn
        yield from _of_the_jet(results, fields, case, units, most_frames)
    if consumers := [*summary["fans"], *summary["heaters"]]:
        yield Chapter("Energy used", tables=[_energy_table(consumers, units)])
    if summary["sprinklers"]:
        yield Chapter("Water used", tables=[_water_table(summary["sprinklers"], units)])
    yield Chapter(
        "How far to trust it",
        tables=[trust.health(case, summary, fields)],
        warnings=list(trust.doubts_about(case, summary, last, series)),
        listing=RunFolder(results.path).case.read_text(encoding="utf-8"),
    )


def _of_the_jet(results: Results, fields: xr.Dataset, case: Case, units: Units, most_frames: int) -> Iterator[Chapter]:
    summary = results.summary
    series = results.series
    last = fields.isel(time=-1)
    if case.fans or case.heaters:
        yield _one_moment(last, case, summary, units)
        sweep = _sweep(fields.isel(time=slice(-most_frames, None)), series, case, units)
        yield Chapter("The sweep", animation=sweep, caption="Lower output.every for more frames.")
    yield Chapter(
        "Section through the jet",
        [fan_in_words(fan, units) for fan in summary["fans"][:_MOST_FANS_IN_WORDS]],
        [
            plots.jet_section(last, case, units),
            plots.profiles_and_reach(fields, footprint_of_run(last, case), case, units),
        ],
        caption="A fan moves heat and adds none. Profiles are means along the section. The band holds 80% of points.",
    )
    yield Chapter("Through time", pictures=[plots.through_time(series, results.probes, case, units)])
    if case.fans:
        yield _loads(series, case, units)


def _one_moment(last: xr.Dataset, case: Case, summary: dict[str, Any], units: Units) -> Chapter:
    line = (
        f"At the end, {units.area.text(summary['warming']['area']['0.5'], '.2f')} are warmer by more than "
        f"{units.warming.text(0.5)}. That counts waves in the inversion, which come and go."
    )
    picture = maps.warming_map(footprint_of_run(last, case, "warming"), "warming", "Warming", units)
    return Chapter("One moment", [line], [picture])


def _sweep(fields: xr.Dataset, series: xr.Dataset, case: Case, units: Units) -> Animation:
    variable = "instant_warming" if "instant_warming" in fields else "warming"
    footprints = [footprint_of_run(fields.isel(time=n), case, variable) for n in range(fields.sizes["time"])]
    rows = series.sel(time=fields["time"].values, method="nearest")
    bearings = np.zeros((len(footprints), len(case.fans)))
    for number in range(len(case.fans)):
        bearings[:, number] = rows[f"fans.{number}.bearing"].values
    return maps.sweep_animation(footprints, bearings, units)


def _loads(series: xr.Dataset, case: Case, units: Units) -> Chapter:
    caption = "Loads are those that the air received. Ct and Cq are on the rated flow's speed through the disk."
    if not all(fan.swirl for fan in case.fans):
        caption += " A fan with swirl: false gives the air no torque."
    return Chapter(
        "Loads beside their ratings", pictures=[plots.loads_through_time(series, case, units)], caption=caption
    )


def _energy_table(consumers: list[dict[str, Any]], units: Units) -> Grid:
    rows = [["", "ran for", "kWh", f"{units.fuel.name} of fuel"]]
    for each in consumers:
        energy = each["energy"] / _JOULES_IN_A_KWH
        fuel = units.fuel(each["fuel_litres"])
        rows.append([each["name"], duration_in_words(each["running_time"]), f"{energy:.3g}", f"{fuel:.3g}"])
    return rows


def _water_table(sprinklers: list[dict[str, Any]], units: Units) -> Grid:
    rows = [
        [each["name"], duration_in_words(each["running_time"]), f"{units.water(each['water']):,.0f}"]
        for each in sprinklers
    ]
    return [["", "ran for", f"{units.water.name} of water"], *rows]


def _crop_loss(summary: dict[str, Any], case: Case, units: Units) -> Chapter:
    rows = [["", "loss", "unprotected", "coldest bud", "unprotected", "minutes below critical", "unprotected"]]
    for block in summary.get("blocks") or [{"name": "whole domain", "plants": summary["plants"]}]:
        pair = block["plants"], block["plants"]["unprotected"]
        losses = [f"{each['loss']:.0%}" for each in pair]
        coldest = [units.temperature.text(each["minimum"], ".1f") for each in pair]
        minutes = [f"{each['minutes_below_critical']:.1f}" for each in pair]
        rows.append([block["name"], *losses, *coldest, *minutes])
    exposure = duration_in_words(case.plants.exposure if case.plants else 0)
    cold = (
        f"By each bud's coldest {exposure}."
        if case.air.record
        else f"As if the cold of this run lasted {exposure} or more."
    )
    caption = f"{cold} Critical temperatures vary with the variety and the weather before."
    return Chapter("Crop loss", tables=[rows], caption=caption)
