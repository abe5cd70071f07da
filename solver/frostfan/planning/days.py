"""A weather record as a plan needs it: its readings, and each day's extremes and chill."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pyproj import Geod

from ..errors import InputError
from ..reading.record import Record
from ..weather.calendar import Calendar
from .farm import Farm
from .readings import as_measured, drop_wild_cold, from_extremes

_LONGEST_STEP = 3 * 3600.0
_LEAST_HOURS = 18  # of a day that counts
_LEAST_SMALL_HOURS = 4  # of the six in which a night is coldest
_FAR = 50e3  # m
_TROPICS = 15.0  # degrees of latitude, within which the seasons tell no hemisphere
# The North Carolina model: an hour's chill in each band of temperature.
_CHILL_BANDS = (1.5, 7.1, 12.9, 16.4, 18.9, 20.6, 22.0, 23.2)
_CHILL_UNITS = np.array([0, 0.5, 1, 0.5, 0, -0.5, -1, -1.5, -2])


@dataclass(frozen=True)
class Days:
    readings: Any
    """With `morning`, `hours`, `air`, `wind` at 10 m, `direction`, `cloud`, `dew_point` and `inversion`.

    `is_wind_filled` marks the gaps in a record that has wind.
    """
    table: Any
    """By the date of each morning that was observed through its cold: `minimum`, `maximum` and `chill`."""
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
    warnings += drop_wild_cold(record, calendar, quantity)
    if record.is_daily:
        readings = from_extremes(record, calendar)
        warnings.append("The record is daily, so every frost is taken to be calm and clear. That flatters fans.")
    elif calendar.step > _LONGEST_STEP:
        problem = f"has a row every {calendar.step / 3600:.3g} h, which would miss a night's coldest hour"
        raise InputError(f"{path}: {problem}. Give a record by the hour, or one of daily minima.")
    else:
        readings = as_measured(record, calendar)
        if not record.by_height("speed"):
            warnings.append("The record has no wind, so every frost is taken to be calm. That flatters fans.")
    table = _by_day(readings)
    is_south = _is_south(record, table, farm)
    if is_south != (farm.origin.latitude < 0) and abs(farm.origin.latitude) > _TROPICS:
        warnings.append("The record's seasons are those of the other hemisphere. Check it, and the field's latitude.")
    return Days(
        readings=readings,
        table=table,
        height=next(each.stated_height for each in record.channels if each.quantity == quantity),
        is_south=is_south,
        has_warmth=bool(record.by_height("temperature") or record.by_height("maximum")),
        notes=[*record.taken, *record.notes, *calendar.notes],
        warnings=warnings,
    )


def _by_day(readings: Any) -> Any:
    chill = readings["hours"] * _CHILL_UNITS[np.digitize(readings["air"], _CHILL_BANDS)]
    days = readings.assign(chill=chill).groupby("morning")
    sums = days[["chill", "hours", "small_hours"]].sum()
    table = days.agg(minimum=("air", "min"), maximum=("air", "max")).assign(chill=sums["chill"] * 24 / sums["hours"])
    return table[(sums["hours"] >= _LEAST_HOURS) & (sums["small_hours"].round(2) >= _LEAST_SMALL_HOURS)]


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
