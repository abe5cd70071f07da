"""Read measurements: a row for each sensor and time, a column for each probe, or one logger's own file."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..reading.channels import Channel, column_named, find_channels, stated_height
from ..reading.hints import Hints, plain
from ..reading.record import Record, read_record
from ..reading.station import open_weather
from ..reading.table import Column, Table
from ..reading.text import plain_number
from ..reading.units import ANGLE, LENGTH
from ..results.tables import FORMULA_GUARD

MEASURED = ("temperature", "speed", "direction", "deviation", "turbulent_energy")
_LABELS = {
    "name": r"name|sensor|probe|mast|station|site",
    "x": r"x|east",
    "y": r"y|north",
    "z": r"z|height",
    "longitude": r"lon|long|longitude",
    "latitude": r"lat|latitude",
}
_SI = {"temperature": "°C", "speed": "m/s"}


@dataclass(frozen=True)
class Sensor:
    name: str
    place: dict[str, float]  # whichever of x, y, z, longitude and latitude the file gives
    readings: Any  # a column for each quantity, by the record's time


def read_sensors(path: Path, hints: Hints, probes: Sequence[str], probe: str | None) -> tuple[list[Sensor], Record]:
    """As in a case file, numbers without a unit are SI and °C."""
    table, hints = open_weather(path, hints)
    labels = {
        label: column
        for label, pattern in _LABELS.items()
        for column in reversed(table.columns)
        if re.fullmatch(pattern, column.stem) and not probe and not hints.network
    }
    if "name" in hints.columns:
        labels["name"] = column_named(table, hints.columns["name"][0], "name")
    wide = {} if labels or probe else dict(_probe_columns(table, probes))
    if not (labels or wide or probe or len(probes) == 1):
        raise InputError(
            f"{path}:{table.header_line}: does not say where it was measured. Add a column of names, or of x and y; "
            f"or add --probe NAME. The run's probes are: {', '.join(probes) or 'none'}."
        )
    record = read_record(table, hints, list(wide), labels, _SI)
    record.taken = [re.sub(r"at \S+ m \(assumed\)", "at its sensor's height", line) for line in record.taken]
    readings = record.readings.assign(time=record.readings.get("time", np.nan)).set_index("time")
    if "name" in labels:  # North and NORTH are one sensor
        folded = {name: plain(name.lower()) for name in readings["name"].unique()}
        readings["name"] = readings["name"].groupby(readings["name"].map(folded).to_numpy()).transform("first")
    groups = readings.groupby(list(labels), sort=False) if labels else [((), readings)]
    sensors = []
    for count, (texts, rows) in enumerate(groups, 1):
        given = dict(zip(labels, texts, strict=True))
        name = re.sub(FORMULA_GUARD, "", given.pop("name", "")) or probe or (f"sensor {count}" if labels else probes[0])
        place = {
            key: _length(path, rows["line"].iloc[0], labels[key], key, text) for key, text in given.items() if text
        }
        for (own_name, height), columns in _by_sensor(record, wide, name).items():
            table_of = pd.DataFrame({quantity: rows[n] for quantity, n in columns.items()})
            sensors.append(Sensor(own_name, place | ({} if height is None else {"z": height}), table_of))
    return sensors, record


def _by_sensor(record: Record, wide: dict[Channel, str], name: str) -> dict[Any, dict[str, int]]:
    """The channels' numbers, by name and height. A vane serves the anemometer nearest to it."""
    sensors: dict[Any, dict[str, int]] = {}
    for number, channel in enumerate(record.channels):
        if channel.quantity in MEASURED:
            height = channel.stated_height
            winds = [each for each in record.channels if each.quantity == "speed"]
            if channel.quantity == "direction" and winds:
                height = min(winds, key=lambda each: abs(each.height - channel.height)).stated_height
            key = wide.get(channel, name), height
            sensors.setdefault(key, {}).setdefault(channel.quantity, number)
    return sensors


def _probe_columns(table: Table, probes: Sequence[str]) -> Iterator[tuple[Channel, str]]:
    """Those whose name starts with a probe's. They hold temperature, unless the rest of it or the unit says not."""
    for column in table.columns:
        for probe in sorted(probes, key=len, reverse=True):
            if found := re.match(rf"{re.escape(plain(probe))}(?![\w.])(.*)", plain(column.name)):
                rest = Column(column.index, (found[1].strip(" ,:") or "t",), column.unit, "")
                named = find_channels(replace(table, columns=[rest]), Hints(), set(), [], is_daily=False)
                is_wind = re.search(r"(?i)/|mph|kn|kt", column.unit)
                quantity = named[0].quantity if named and found[1] else "speed" if is_wind else "temperature"
                yield Channel(quantity, column, stated_height(rest)), probe
                break


def _length(path: Path, line: int, column: Column, key: str, text: str) -> float:
    try:
        return (ANGLE if len(key) > 1 else LENGTH)(
            f"{plain_number(text).replace(',', '.')} {column.unit if len(key) == 1 else ''}"
        )
    except ValueError as error:
        raise InputError(f"{path}:{line}: {column.name} {error}") from None
