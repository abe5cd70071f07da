"""What a weather file says of its station: where it stands, and what clock it keeps."""

import math
import re
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import timedelta, timezone, tzinfo
from itertools import pairwise
from pathlib import Path

from .hints import Hints
from .rows import is_workbook
from .table import Column, Table, open_table
from .text import decimal, text_lines
from .zones import zone_of

_EPW = {0: "year", 1: "month", 2: "day", 3: "hour", 6: "dry bulb (C)", 7: "dew point (C)", 8: "humidity (%)"}
_EPW |= {20: "wind direction (deg)", 21: "wind speed (m/s)", 22: "sky cover (tenths)"}
_STANDARD_TIMES = {"EST": -5, "CST": -6, "MST": -7, "PST": -8, "CET": 1}


@dataclass(frozen=True)
class Station:
    longitude: float | None = None
    latitude: float | None = None
    zone: tzinfo | None = None


def open_weather(path: Path, hints: Hints) -> Table:
    """An EPW file has no header; its fields are known by their places."""
    if not is_workbook(path):
        with closing(text_lines(path)) as lines:
            if re.match(r'"?LOCATION"?[,;\t]', next(lines, "")) and "DESIGN CONDITIONS" in next(lines, ""):
                return open_table(
                    path, hints.separator, names=[_EPW.get(n, f"field {n + 1}") for n in range(35)], titles=8
                )
    return open_table(path, hints.separator, hints.sheet)


def is_epw(table: Table) -> bool:
    return table.columns[-1].name == "field 35"


def station_of(table: Table, time_columns: Sequence[Column]) -> Station:
    lines = [[cell.strip() for cell in line.split(table.separator or " ")] for line in table.preamble]
    facts: dict[str, str] = {}
    for names, values in pairwise(lines):
        facts |= dict(zip(map(str.lower, names), values, strict=False)) if "latitude" in map(str.lower, names) else {}
    if is_epw(table):
        facts = dict(zip(("latitude", "longitude", "hours"), lines[0][6:9], strict=False))
    text = "\n".join(table.preamble)
    for name in ("latitude", "longitude"):
        if found := re.search(rf"(?i){name}[ \t:=;]+([NSEW]? ?-?\d+[.,]?\d*)", text):
            facts.setdefault(name, re.sub(r"^[NE] ?", "", re.sub(r"^[SW] ?", "-", found[1])))
    longitude, latitude, hours, seconds = (
        decimal(facts.get(name, "")) for name in ("longitude", "latitude", "hours", "utc_offset_seconds")
    )
    is_placed = bool(longitude or latitude) and math.isfinite(longitude) and abs(latitude) <= 89
    if math.isfinite(seconds):
        hours = seconds / 3600
    elif is_placed and re.search(r"\bin LST\b", text):
        hours = round(longitude / 15)
    said = " ".join(f"{' '.join(column.names)} {column.unit} {column.note}" for column in time_columns)
    zone = _zone_in(said) or _zone_in(" ".join(re.findall(r"(?i)(?:\bin|zone\W*) ?((?:utc|gmt)\S*)", text)))
    zone = timezone(timedelta(hours=hours)) if abs(hours) < 15 else zone
    return Station(longitude, latitude, zone) if is_placed else Station(zone=zone)


def _zone_in(text: str) -> tzinfo | None:
    if found := re.search(r"(?i)(?<![a-z])(?:utc|gmt|ut)(?![a-z])(?: ?[+-][01]?\d(?::?[0-5]\d)?)?", text):
        return zone_of(found[0])
    hours = next((hours for name, hours in _STANDARD_TIMES.items() if re.search(rf"\b{name}\b", text)), None)
    return None if hours is None else timezone(timedelta(hours=hours))
