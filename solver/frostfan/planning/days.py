"""A weather record as a plan needs it: its readings, and each day's extremes and chill."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pyproj import Geod

from ..case.course import LOWEST_TOP
from ..case.humidity import dew_point_of
from ..case.sky import GRASS
from ..errors import InputError
from ..reading.record import Record
from ..weather.calendar import Calendar
from ..weather.resource import log_law
from .farm import Farm

SCREEN, ALOFT = 1.5, 10.0  # m; an inversion is of the air between them
_EXPOSURE = 1800.0  # s; the tables of kill are for cold that lasts so long
_LONGEST_STEP = 3 * 3600.0
_LEAST_HOURS = 18  # of a day that counts
_USUAL_RANGE = 12.0  # K, of a day of which only the minimum is known
_FAR = 50e3  # m
# The North Carolina model: an hour's chill in each band of temperature.
_CHILL_BANDS = (1.5, 7.1, 12.9, 16.4, 18.9, 20.6, 22.0, 23.2)
_CHILL_UNITS = np.array([0, 0.5, 1, 0.5, 0, -0.5, -1, -1.5, -2])


@dataclass(frozen=True)
class Days:
    readings: Any
    """With `morning`, `hours`, `air`, `wind` at 10 m, `direction`, `cloud`, `dew_point` and `inversion`."""
    table: Any
    """By the date of each morning that was observed: `minimum`, `maximum` and `chill`."""
    height: float | None  # of the thermometer, if the file states it
    is_south: bool
    has_warmth: bool  # whether it tells how warm the days were
    notes: list[str]
    warnings: list[str]


def read_days(farm: Farm) -> Days:
    record = _read(farm)
    path = record.table.path
    calendar = Calendar(record)
    warnings = list(_far_station(record, farm))
    quantity = "minimum" if record.is_daily else "temperature"
    if not record.by_height(quantity):
        lack = "a row a day, but no minimum" if record.is_daily else "no air temperature"
        raise InputError(f"{path}: has {lack}. Name its column, as in {_with_layout(path.name, quantity)}.")
    if record.is_daily:
        readings = _from_extremes(record, calendar)
        warnings.append("The record is daily, so every frost is taken to be calm and clear. That flatters fans.")
    elif calendar.step > _LONGEST_STEP:
        problem = f"has a row every {calendar.step / 3600:.3g} h, which would miss a night's coldest hour"
        raise InputError(f"{path}: {problem}. Give a record by the hour, or one of daily minima.")
    else:
        readings = _as_measured(record, calendar)
        if not record.by_height("speed"):
            warnings.append("The record has no wind, so every frost is taken to be calm. That flatters fans.")
    chill = readings["hours"] * _CHILL_UNITS[np.digitize(readings["air"], _CHILL_BANDS)]
    table = (
        readings.assign(chill=chill)
        .groupby("morning")
        .agg(minimum=("air", "min"), maximum=("air", "max"), chill=("chill", "sum"), hours=("hours", "sum"))
    )
    table = table[table["hours"] >= _LEAST_HOURS]
    table = table.assign(chill=table["chill"] * 24 / table["hours"])
    return Days(
        readings=readings[readings["morning"].isin(table.index)],
        table=table,
        height=next(each.stated_height for each in record.channels if each.quantity == quantity),
        is_south=_is_south(record, table, farm),
        has_warmth=bool(record.by_height("temperature") or record.by_height("maximum")),
        notes=[*record.taken, *record.notes, *calendar.notes],
        warnings=warnings,
    )


def _with_layout(name: str, quantity: str) -> str:
    return f"weather: {{file: {name}, layout: {{columns: {{{quantity}: NAME}}}}}}"


def _read(farm: Farm) -> Record:
    weather = farm.plan.weather
    place = f"{farm.document.place(('weather', 'layout'))}: weather.layout."
    about_flags = f"In a plan, such flags are keys of a layout, as in {_with_layout(weather.file, 'temperature')}."
    return weather.layout.record_in(farm.path.parent / weather.file, place, about_flags)


def _far_station(record: Record, farm: Farm) -> list[str]:
    station = record.station
    if station.longitude is None:
        return []
    distance = Geod(ellps="WGS84").inv(station.longitude, station.latitude, *dict(farm.origin).values())[2]
    return [f"The station is {distance / 1e3:,.0f} km from the field, so its frosts may not be yours."] * (
        distance > _FAR
    )


def _is_south(record: Record, table: Any, farm: Farm) -> bool:
    """The seasons are the record's."""
    if record.station.latitude is not None:
        return record.station.latitude < 0
    january, july = (table["minimum"][table.index.month == month].mean() for month in (1, 7))
    return bool(july < january) if np.isfinite(january + july) else farm.origin.latitude < 0


def _as_measured(record: Record, calendar: Calendar) -> Any:
    air = record.main("temperature")
    winds = record.by_height("speed")
    wind_height = min(winds, key=lambda height: abs(height - ALOFT), default=ALOFT)
    from_humidity = dew_point_of(air, record.main("humidity").where(lambda percent: percent > 0))
    columns = {
        "morning": calendar.mornings,
        "hours": calendar.hours_of(air),
        "air": air,
        "wind": winds.get(wind_height, np.nan) * log_law(ALOFT, max(wind_height, 1.0), GRASS),
        "direction": record.main("direction"),
        "cloud": record.main("cloud_cover"),
        "dew_point": record.main("dew_point").fillna(pd.Series(from_humidity, air.index)),
        "inversion": _measured_inversion(record),
    }
    readings = pd.DataFrame(columns).dropna(subset="air")
    if calendar.step >= _EXPOSURE:
        return readings
    means = dict.fromkeys(("air", "wind", "cloud", "dew_point", "inversion"), "mean")
    spells = readings.groupby(record.readings["time"] // _EXPOSURE)
    return spells.agg(means | {"morning": "first", "hours": "sum", "direction": "first"})


def _measured_inversion(record: Record) -> Any:
    """Taking the temperature to go with the logarithm of the height."""
    temperatures = record.by_height("temperature")
    low = next(iter(temperatures))
    tops = [height for height in temperatures if height >= max(LOWEST_TOP, 2 * low)]
    if not tops:
        return np.nan
    high = min(tops, key=lambda height: abs(np.log(height / ALOFT)))
    return (temperatures[high] - temperatures[low]) * np.log(ALOFT / SCREEN) / np.log(high / max(low, 0.05))


def _from_extremes(record: Record, calendar: Calendar) -> Any:
    """Each day as a cosine between its minimum and its maximum."""
    lowest = record.main("minimum")
    highest = record.main("maximum").fillna(2 * record.main("temperature") - lowest)
    spread = (highest - lowest).clip(lower=0)
    spread = spread.fillna(spread.mean()).fillna(_USUAL_RANGE)
    course = 0.5 - 0.5 * np.cos(2 * np.pi * np.arange(24) / 24)
    air = lowest.to_numpy()[:, None] + spread.to_numpy()[:, None] * course
    unknown = dict.fromkeys(("wind", "direction", "cloud", "dew_point", "inversion"), np.nan)
    return pd.DataFrame({"morning": calendar.mornings.repeat(24), "hours": 1.0, "air": air.ravel(), **unknown}).dropna(
        subset="air"
    )
