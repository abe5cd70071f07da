"""Read measured profiles of temperature and wind, and series of the ground's temperature, from tables."""

from pathlib import Path

from ..errors import InputError
from ..reading.quantities import Wanted, read_columns, read_quantities
from ..reading.table import open_table
from ..reading.units import ANGLE, DURATION, LENGTH, SPEED, TEMPERATURE

HEIGHT = Wanted(r"(height|z|level)\b.*", LENGTH)
_TEMPERATURE = Wanted(r"((air|surface|ground) )?(temp|t\b).*", TEMPERATURE)
_COLUMNS = {"height": HEIGHT, "temperature": _TEMPERATURE}
_WIND = {
    "heights": HEIGHT,
    "speeds": Wanted(r"(wind )?speed.*|wind|u", SPEED),
    "directions": Wanted(r"(wind )?dir.*|from", ANGLE, optional=True),
}
_SERIES = {"times": Wanted(r"time|elapsed.*", DURATION), "temperatures": _TEMPERATURE}


def read_profile(path: Path) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Heights in m, rising, and temperatures in °C, from the columns whose headers say so."""
    readings: dict[float, float] = {}
    for line, row in read_quantities(open_table(path), _COLUMNS).items():
        place, height, temperature = f"{path}:{line}", row["height"], row["temperature"]
        if height < 0 or abs(temperature) > 60:
            raise InputError(f"{place}: {temperature:g} °C at {height:g} m is no reading. Check the units, or drop it.")
        if readings.setdefault(height, temperature) != temperature:
            raise InputError(f"{place}: height {height:g} m has a second, different temperature. Keep one.")
    if len(readings) < 2:
        raise InputError(f"{path}: has only one height. Add more.")
    return tuple(sorted(readings)), tuple(readings[height] for height in sorted(readings))


def read_wind(path: Path) -> dict[str, list[float]]:
    return read_columns(open_table(path), _WIND)


def read_series(path: Path) -> dict[str, list[float]]:
    return read_columns(open_table(path), _SERIES)
