"""Which network a weather file is from, where its station stands, and what clock it keeps."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta, timezone, tzinfo
from itertools import pairwise
from pathlib import Path
from typing import Any

from ..errors import InputError
from .channels import MAIN, columns_named, holds, named_channel
from .hints import Hints, known
from .rows import readings_of
from .table import Column, Table, tables_in
from .text import decimal
from .zones import zone_of

DATE_ORDERS = {"day-first": "dmy", "month-first": "mdy", "year-first": "ymd"}
_STANDARD_TIMES = {"EST": -5, "CST": -6, "MST": -7, "PST": -8, "CET": 1}


@dataclass(frozen=True)
class Station:
    longitude: float | None = None
    latitude: float | None = None
    zone: tzinfo | None = None


def open_weather(path: Path, hints: Hints) -> tuple[Table, Hints]:
    """With what its network's entry adds to the user's hints."""
    readings = readings_of(path, hints.separator, hints.sheet)
    top = "".join(f"{readings[0].separator.join(cells)}\n" for _, cells in readings[0].first[:60]) if readings else ""
    bare = next((each for each in known("networks") if re.match(each.get("starts", "$^."), top)), None)
    tables = tables_in(path, readings, bare and bare["titles"])
    if tables[0].rows_of.sheet and not hints.columns:
        having = [[each for each in tables if any(holds(c, quantity) for c in each.columns)] for quantity in MAIN]
        if len(tables := next(filter(None, having), tables[:1])) > 1:
            sheets = " or ".join(each.rows_of.sheet for each in tables)
            raise InputError(f"{path}: has readings on several sheets. Add --sheet {sheets}.")
    fitting = (each for each in known("networks") if "has" in each and re.search(each.get("says", ""), top))
    table = tables[0]
    entry = bare or next((each for each in fitting if all(any(columns_named(table, n)) for n in each["has"])), None)
    return table, _with_entry(table, hints, entry) if entry else hints


def _with_entry(table: Table, hints: Hints, entry: dict[str, Any]) -> Hints:
    def present(quantity: str, choices: Any) -> list[str]:
        found = []
        for choice in map(str, choices if isinstance(choices, list) else [choices]):
            with suppress(InputError):
                found += [choice] * bool(named_channel(table, quantity, choice))
        return (found if quantity == "time" else found[:1]) or ["none"]

    # A unit may be the name of a column that holds it.
    cells = {column.name: cell for column, cell in zip(table.columns, table.sample[0], strict=False)}
    return replace(
        hints,
        columns={what: present(what, choices) for what, choices in entry.get("columns", {}).items()}
        | {**hints.columns},
        units={what: cells[u] if u == "Unit" else u for what, u in entry.get("units", {}).items()} | {**hints.units},
        date_order=hints.date_order or DATE_ORDERS.get(entry.get("dates", "")),
        zone=hints.zone or (zone_of(entry["zone"]) if "zone" in entry else None),
        missing=(*hints.missing, *entry.get("missing", ())),
        is_typical_year=entry.get("typical_year", False),
        station=entry.get("station", ""),
        network=entry["name"],
    )


def station_of(table: Table, hints: Hints, time_columns: Sequence[Column]) -> Station:
    """From the lines above the header, or from columns that are the same in every row."""
    text, lines = "\n".join(table.preamble), [line.lower().split(table.separator or " ") for line in table.preamble]
    constant = [c for c in table.columns if len({row[c.index] for row in table.sample}) == 1]
    facts = {
        re.sub(r"^lat$", "latitude", re.sub(r"^long?$", "longitude", c.stem)): table.sample[0][c.index]
        for c in constant
    }
    for names, values in (pair for pair in pairwise(lines) if "latitude" in pair[0]):
        facts |= dict(zip(names, values, strict=False))
    for name in ("latitude", "longitude"):
        if found := re.search(rf"(?i){name}(?: \(.*?\))?[ \t:=;]+([NSEW]?) ?(-?\d+[.,]?\d*)°? ?([NSEW]\b)?", text):
            facts.setdefault(
                name, "-" * bool(set("SWsw") & {found[1], found[3]}) + found[2].lstrip("-" * bool(found[3]))
            )
    if found := hints.station and re.search(hints.station, text or " ".join(table.sample[0]), re.MULTILINE):
        facts |= found.groupdict()
    longitude, latitude, seconds = (decimal(facts.get(n, "")) for n in ("longitude", "latitude", "utc_offset_seconds"))
    is_placed = bool(longitude or latitude) and math.isfinite(longitude) and abs(latitude) <= 89
    hours = seconds / 3600 if math.isfinite(seconds) else decimal(facts.get("hours") or facts.get("time zone", ""))
    hours = round(longitude / 15) if is_placed and re.search(r"\bin LST\b", text) else hours
    said = " ".join(f"{' '.join(column.names)} {column.unit} {column.note}" for column in time_columns)
    zone = _zone_in(said) or _zone_in(" ".join(re.findall(r"(?i)(?:\bin|zone\W*) ?((?:utc|gmt)\S*)", text)))
    zone = hints.zone or (timezone(timedelta(hours=hours)) if abs(hours) < 15 else zone)
    return Station(math.remainder(longitude, 360), latitude, zone) if is_placed else Station(zone=zone)


def _zone_in(text: str) -> tzinfo | None:
    if found := re.search(r"(?i)(?<![a-z])(?:utc|gmt|ut)(?![a-z])(?: ?[+-][01]?\d(?::?[0-5]\d)?)?", text):
        return zone_of(found[0])
    hours = next((hours for name, hours in _STANDARD_TIMES.items() if re.search(rf"\b{name}\b", text)), None)
    return None if hours is None else timezone(timedelta(hours=hours))
