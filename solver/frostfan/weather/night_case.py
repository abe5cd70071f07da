"""A runnable case for the coldest hour of one night, with each assumption marked."""

import json
from typing import Any

import numpy as np
import pandas as pd

from ..case.humidity import dew_point_of
from ..case.protection import STRONGEST_WIND
from ..errors import InputError
from ..reading.record import Record
from .calendar import Calendar
from .frost import Frost
from .resource import log_law

_ASSUMED_INVERSION = 3.0  # K from 1.5 to 10 m, where "strong" begins (Fraser et al. 2010)
_HEIGHTS = (0.2, 1.5, 5.0, 10.0, 20.0, 60.0)
_HOURS_OF_COOLING = 3
_FIRST_BLOOM = {"almond": 2, "apricot": 2}  # the month; March for the others


def choose_night(frost: Frost, choice: str, path: object, crop: str | None) -> Any:
    """`worst` and `typical` are among the nights on which a fan could help, if any; and for a crop, those of spring."""
    nights = frost.nights
    frosty = frost.frosty
    if choice.lower() in ("worst", "typical"):
        if frosty.empty:
            raise InputError(f"{path}: has no frost night. Choose a night by its morning, as in --night 2024-04-20.")
        if crop and (frosty := frosty[frosty["month_in_the_north"].between(_FIRST_BLOOM.get(crop, 3), 6)]).empty:
            raise InputError(f"{path}: has no frost in spring, when the {crop} is at risk. Add --months, or --night.")
        ranked = (frosty[frosty["helped"]] if frosty["helped"].any() else frosty).sort_values("minimum", kind="stable")
        return ranked.iloc[0 if choice.lower() == "worst" else (len(ranked) - 1) // 2]
    for morning in nights.index[nights.index.strftime("%Y-%m-%d") == choice]:
        return nights.loc[morning]
    span = f", from {nights.index[0]:%Y-%m-%d} to {nights.index[-1]:%Y-%m-%d}" if len(nights) else ""
    raise InputError(f"--night {choice} is not a night of {path}. Give worst, typical, or a morning's date{span}.")


def opening_lines(record: Record, night: Any, subject: str) -> list[str]:
    station = record.station
    source = "".join(letter if letter.isprintable() else " " for letter in record.table.path.name)
    lines = [
        f"# {subject} to {night.name:%d %B %Y} in {source}. Kind of frost: {night['kind']}.",
        "# MEASURED values are that file's. Replace each ASSUMED one that you know better.",
        "mesh: draft  # ASSUMED: a first look; use standard for an answer",
    ]
    if station.latitude is not None:
        origin = f"{{longitude: {station.longitude}, latitude: {station.latitude}}}"
        lines += ["site:", f"  origin: {origin}  # ASSUMED: the station. Remove it to centre on your own field"]
    return lines


def night_case(
    record: Record, calendar: Calendar, night: Any, plants: dict[str, Any] | None, calm: float, roughness: float
) -> str:
    row = int(night["coldest_row"])
    lines = opening_lines(record, night, "The coldest reading of the night")
    lines += ["air:", *_temperature(record, row), *_wind(record, row, calm, roughness), *_sky(record, row)]
    lines += ["boundaries:", "  ground:", f"    roughness: {min(roughness, 0.15):g}  # ASSUMED: level, even ground"]
    times = record.readings["time"]
    temperature = record.main("temperature")
    before = temperature[times.between(times[row] - 3600 * _HOURS_OF_COOLING, times[row])].dropna()
    if (span := times[row] - times[before.index[0]]) >= 3600:
        rate = (before.iloc[0] - before.iloc[-1]) / span * 3600
        lines.append(
            f"    cooling_rate: {rate:.2f} K/h  # ASSUMED: as the air cooled in the {span / 3600:.2g} h before"
        )
    if plants:
        lines.append(f"plants: {json.dumps(plants)}")
    lines += ["fans:", "  - machine: orchard-rite-2700  # ASSUMED"]
    if record.station.zone:
        lines += ["time:", f"  start: {calendar.moment(row)}  # MEASURED"]
    return "\n".join([*lines, ""])


def _temperature(record: Record, row: int) -> list[str]:
    measured = {
        z: values[row] for z, values in sorted(record.by_height("temperature").items()) if pd.notna(values[row])
    }
    levels = np.log(np.maximum(list(measured), 0.05))
    said = ", ".join(f"{value:.1f} °C at {height:g} m" for height, value in measured.items())
    heights = sorted({*_HEIGHTS, *measured})
    logs = np.log(np.maximum(heights, 0.05))
    if len(measured) > 1:
        profile = np.interp(logs, levels, list(measured.values()))
        assumed = "logarithmic between them, and even beyond"
    else:
        profile = next(iter(measured.values())) + _ASSUMED_INVERSION * (
            np.minimum(logs, np.log(20)) - levels[0]
        ) / np.log(10 / 1.5)
        assumed = (
            f"an inversion of {_ASSUMED_INVERSION:g} K from 1.5 to 10 m. The fan's gain goes with it, so measure it"
        )
    return [
        f"  temperature:  # MEASURED: {said}",
        f"    profile: table  # ASSUMED: {assumed}",
        f"    heights: {heights}",
        f"    temperatures: {np.round(profile, 2).tolist()}",
    ]


def _wind(record: Record, row: int, calm: float, roughness: float) -> list[str]:
    winds = {height: values[row] for height, values in record.by_height("speed").items() if pd.notna(values[row])}
    if not winds or (speed := winds[min(winds)]) < calm:
        return [f"  # {'MEASURED' if winds else 'ASSUMED'}: calm air"]
    direction = record.main("direction")[row]
    is_too_strong = speed * log_law(2.0, min(winds), roughness) > STRONGEST_WIND
    warning = "; too much for a fan" if is_too_strong else ""
    return [
        "  wind:  # ASSUMED: a logarithmic profile",
        f"    speed: {speed:.2f}  # MEASURED{warning}",
        f"    height: {min(winds):g}",
        f"    from: {direction:.0f}  # MEASURED" if pd.notna(direction) else "    from: 270  # ASSUMED",
    ]


def _sky(record: Record, row: int) -> list[str]:
    air, dew_point, humidity, cloud = (
        record.main(q)[row] for q in ("temperature", "dew_point", "humidity", "cloud_cover")
    )
    lines = [f"  cloud_cover: {cloud:.2f}  # MEASURED" if pd.notna(cloud) else "  cloud_cover: 0  # ASSUMED"]
    if pd.notna(dew_point):
        return [*lines, f"  dew_point: {dew_point:.1f}  # MEASURED"]
    if humidity > 0:
        return [*lines, f"  dew_point: {dew_point_of(air, humidity):.1f}  # from the MEASURED humidity"]
    return [*lines, f"  dew_point: {air - 2:.1f}  # ASSUMED: 2 K under the air"]
