"""Read measured heights and temperatures from a table."""

from pathlib import Path

from ..errors import InputError
from ..reading.quantities import Wanted, read_quantities
from ..reading.table import open_table
from ..reading.units import LENGTH, TEMPERATURE

HEIGHT = Wanted(r"(height|z|level)\b.*", LENGTH)
_COLUMNS = {"height": HEIGHT, "temperature": Wanted(r"(air )?(temp|t\b).*", TEMPERATURE)}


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
