"""Which network a weather file is from, where its station stands, and what clock it keeps."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta, timezone, tzinfo
from itertools import pairwise
from pathlib import Path
from typing import Any

from ..errors import InputError
from .channels import MAIN, columns_named, holds
from .hints import Hints, known, spelt
from .rows import readings_of
from .table import Column, Table, tables_in
from .text import decimal, plain_number
from .zones import zone_of

DATE_ORDERS = {"day-first": "dmy", "month-first": "mdy", "year-first": "ymd"}
_FACTS = ("longitude", "latitude", "utc offset seconds", "hours")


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
        listed = map(str, choices if isinstance(choices, list) else [choices])
        found = [choice for choice in listed if any(columns_named(table, re.split("[#@]", choice)[0]))]
        return (found if quantity == "time" else found[:1]) or ["none"]

    # A unit may be the name of a column that holds it.
    cells = {column.name: cell for column, cell in zip(table.columns, table.sample[0], strict=False)}
    units = {what: cells["Unit"] if unit == "Unit" else unit for what, unit in entry.get("units", {}).items()}
    columns = {what: present(what, choices) for what, choices in entry.get("columns", {}).items()}
    return replace(
        hints,
        columns={**columns, **hints.columns},
        units={**units, **hints.units},
        date_order=hints.date_order or DATE_ORDERS.get(entry.get("dates", "")),
        zone=hints.zone or (zone_of(entry["zone"]) if "zone" in entry else None),
        missing=(*hints.missing, *entry.get("missing", ())),
        is_typical_year=entry.get("typical_year", False),
        station=entry.get("station", ""),
        network=entry["name"],
    )


def station_of(table: Table, hints: Hints, time_columns: Sequence[Column]) -> Station:
    text, facts = "\n".join(table.preamble), _facts(table, hints)
    longitude, latitude, seconds, hours = (decimal(plain_number(facts.get(name, ""))) for name in _FACTS)
    is_placed = bool(longitude or latitude) and math.isfinite(longitude) and abs(latitude) <= 89
    hours = seconds / 3600 if math.isfinite(seconds) else hours
    hours = round(longitude / 15) if is_placed and re.search(r"\bin LST\b", text) else hours
    said = " ".join(f"{' '.join(column.names)} {column.unit} {column.note}" for column in time_columns)
    zone = _zone_in(said) or _zone_in(" ".join(spelt("zone_in_a_title").findall(text)))
    zone = hints.zone or (timezone(timedelta(hours=hours)) if abs(hours) < 15 else zone)
    return Station(math.remainder(longitude, 360), latitude, zone) if is_placed else Station(zone=zone)


def _facts(table: Table, hints: Hints) -> dict[str, str]:
    """From columns that are the same in all rows but one, and from the lines above the header."""
    facts, text = {}, "\n".join(table.preamble)
    for column in table.columns:
        cell, count = Counter(row[column.index] for row in table.sample).most_common(1)[0]
        if count >= max(len(table.sample) - 1, 0.6 * len(table.sample)):
            facts[column.stem] = cell
    for names, values in pairwise(line.lower().split(table.rows_of.separator or " ") for line in table.preamble):
        if "latitude" in names:
            facts |= dict(zip(names, values, strict=False))
    facts = {known("words")["station_facts"].get(name, name): cell for name, cell in facts.items()}
    for name, before, degrees, after in spelt("coordinate").findall(text):
        is_negative = {before.upper(), after.upper()} & {"S", "W"}
        facts.setdefault(name.lower(), f"-{degrees.lstrip('-')}" if is_negative else degrees)
    found = re.search(hints.station, text or " ".join(table.sample[0]), re.MULTILINE)
    return facts | (found.groupdict() if found else {})


def _zone_in(text: str) -> tzinfo | None:
    if found := spelt("utc").search(text):
        return zone_of(found[0])
    named = (offset for name, offset in known("words")["standard_times"].items() if re.search(rf"\b{name}\b", text))
    return next(map(zone_of, named), None)
