"""Read measured profiles of temperature and wind, and series of the ground's temperature, from tables."""

import re
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..reading.channels import Channel
from ..reading.hints import Hints, plain
from ..reading.quantities import Wanted, read_columns, read_quantities
from ..reading.table import open_table
from ..reading.text import decimal
from ..reading.units import ANGLE, DURATION, LENGTH, SPEED, TEMPERATURE
from .slips import WARMEST_NIGHT

HEIGHT = Wanted(r"(height|z|level)\b.*", LENGTH)
_TEMPERATURE = Wanted(r"((air|surface|ground) )?(temp|t\b).*", TEMPERATURE)
_COLUMNS = {"height": HEIGHT, "temperature": _TEMPERATURE}
_WIND = {
    "heights": HEIGHT,
    "speeds": Wanted(r"(wind )?speed.*|wind|u", SPEED),
    "directions": Wanted(r"(wind )?dir.*|from", ANGLE, optional=True),
}
_SERIES = {"time": Wanted(r"time|elapsed.*", DURATION), "temperature": Wanted(r"(\w+ )?temp.*|t\b.*", TEMPERATURE)}


def read_profile(path: Path) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Heights in m, rising, and temperatures in °C, from the columns whose headers say so."""
    readings: dict[float, float] = {}
    for line, row in read_quantities(table := open_table(path), _COLUMNS).items():
        place = f"{path}:{line}"
        height = row["height"]
        temperature = row["temperature"]
        if height < 0 or abs(temperature) > 60:
            raise InputError(f"{place}: {temperature:g} °C at {height:g} m is no reading. Check the units, or drop it.")
        if readings.setdefault(height, temperature) != temperature:
            raise InputError(f"{place}: height {height:g} m has a second, different temperature. Keep one.")
    if len(readings) < 2:
        raise InputError(f"{path}: has only one height. Add more.")
    units = " ".join([*(column.unit for column in table.columns), *table.sample[0]])
    if min(readings.values()) >= WARMEST_NIGHT and not re.search(r"(?i)c\b|celsius|[fk]\b", units):
        raise InputError(f"{path}:{table.header_line}: has no unit, and as °C is no frost night. Add (°F) or (°C).")
    return tuple(sorted(readings)), tuple(readings[height] for height in sorted(readings))


def read_wind(path: Path) -> dict[str, list[float]]:
    return read_columns(open_table(path), _WIND)


def _is_a_date(first_cell: str, unit: str) -> bool:
    """Spelt out, or as a spreadsheet's count of days: no series of seconds starts that late."""
    return bool(re.search(r"\d[-/. ]\w+[-/. ]\d", first_cell)) or (not unit and decimal(first_cell) > 20_000)


def read_series(path: Path, start: str | None) -> dict[str, list[float]]:
    """Its times are since the start, or else dates."""
    from ..reading.record import read_record  # pandas is slow to load
    from ..reading.stamps import Stamps

    table = open_table(path)
    stamps = Stamps(table, Hints())
    if not stamps.columns or not _is_a_date(table.sample[0][stamps.columns[0].index], stamps.columns[0].unit):
        series = read_columns(table, _SERIES)
        return {"times": series["time"], "temperatures": series["temperature"]}
    if start is None:
        raise InputError(f"{path}:{table.first_line}: has dates, but the case has none. Add time.start.")
    moment = datetime.fromisoformat(start)
    found = [c for c in table.columns if c not in stamps.columns and re.search(r"temp|^t\b", plain(c.title))]
    if len(found) != 1:
        raise InputError(f"{path}:{table.header_line}: needs one column of temperatures, and has {len(found)}.")
    record = read_record(table, Hints(), [Channel("temperature", found[0], None)], None, {"temperature": "°C"})
    zero = (moment if record.station.zone else moment.replace(tzinfo=UTC)).timestamp()  # or it keeps the case's clock
    known = record.readings[record.main("temperature").notna()]
    times = known["time"].to_numpy() - zero
    values = record.main("temperature")[known.index].to_numpy()
    if not times[0] <= 0 < times[-1]:
        raise InputError(f"{path}: has no readings on both sides of time.start, {start}. Check both, and their zones.")
    later = times > 0
    return {
        "times": [0.0, *times[later].tolist()],
        "temperatures": [float(np.interp(0, times, values)), *values[later].tolist()],
    }
