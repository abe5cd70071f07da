"""Dates and times of day, however they are spelt and over however many columns."""

import re
import warnings
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from .channels import column_named
from .hints import Hints, known, plain, spelt
from .table import Column, Table
from .text import PLAIN, decimal

_ORDERS = {"dmy": "day-first", "mdy": "month-first", "ymd": "year-first"}
_FIRST_SERIAL = 20_000  # under which a number is no date of any kind, but seconds elapsed
_LEAP_DAY = 11016  # 29 February 2000
_EPOCH, _SPREADSHEET_EPOCH = datetime(1970, 1, 1), datetime(1899, 12, 30)


class Stamps:
    """Gathers each row's date and clock as codes, so that each spelling is parsed once however long the file is."""

    def __init__(self, table: Table, hints: Hints) -> None:
        self._table, self._hints = table, hints
        self._parts = _find_parts(table, hints)
        self.columns = list(self._parts.values())
        stamps, hours = _cells(table, self._parts.get("stamp")), _cells(table, self._parts.get("hour"))
        self.is_elapsed = bool(stamps) and all(decimal(text) < _FIRST_SERIAL for text in stamps)
        clocks = set(hours) or {_split(text)[1][:5] for text in stamps}
        self.is_daily = len(clocks) <= 1 < len(table.sample) and not self.is_elapsed
        self.notes: list[str] = []
        self._dates: list[Any] = []
        self._clocks: list[Any] = []
        self._is_hhmm = 4 * sum(bool(re.fullmatch(r"\d{3,4}", hour)) for hour in hours) > len(hours)

    def add(self, frame: Any) -> None:
        parts = {name: np.asarray(frame[column.index]) for name, column in self._parts.items()}
        if self.is_elapsed:
            dates, clocks = list(map(_bare, parts["stamp"])), [""] * len(frame)
        elif "stamp" not in parts:
            pieces = [parts[name] for name in ("year", "month", "day", "doy") if name in parts]
            dates, clocks = ["-".join(map(_bare, each)) for each in zip(*pieces, strict=True)], [""] * len(frame)
        elif (usual := spelt("usual_stamp").match(parts["stamp"][0])) and len(set(map(len, parts["stamp"]))) == 1:
            dates, clocks = _halves(parts["stamp"], usual.end(1))
        else:
            dates, clocks = map(list, zip(*(_split(_bare(text)) for text in parts["stamp"]), strict=True))
        if "hour" in parts and not self.is_elapsed:
            clocks = list(map(self._clock_text, parts["hour"], parts.get("minute", ["0"] * len(frame))))
        for batches, texts in ((self._dates, dates), (self._clocks, clocks)):
            codes, spellings = pd.factorize(np.asarray(texts, getattr(texts, "dtype", object)))
            batches.append(pd.Categorical.from_codes(codes, list(map(str, spellings.tolist()))))

    def _clock_text(self, hour: str, minute: str) -> str:
        hour, minute = _bare(hour).removesuffix(".0"), _bare(minute)
        if not hour.isdecimal():
            return hour
        return hour.zfill(4) if self._is_hhmm else f"{hour}:{minute.removesuffix('.0').zfill(2)}"

    def seconds(self) -> tuple[Any, Any]:
        """Each row's clock time since 1970, and its stated offset from UTC; NaN where there is none."""
        dates, clocks = map(pd.api.types.union_categoricals, (self._dates, self._clocks))
        if self.is_elapsed:
            return np.array([decimal(text) for text in dates.categories])[dates.codes], np.full(len(dates), np.nan)
        of_day, offsets = np.array([_clock(text) for text in clocks.categories])[clocks.codes].T
        readings = {order: _days(list(dates.categories), order) for order in _ORDERS}
        order = "ymd" if len(self._parts) > 2 and "stamp" not in self._parts else self._choose(readings, dates, of_day)
        if self._hints.is_typical_year and not (np.diff(readings[order]) == 1).all():
            self.notes.append("This is a typical year, whose months come from several: they are put into one.")
            # A leap year reads every month and day, and any other leaves no gap at the end of February.
            in_leap_year = [re.sub(r"^\d{4}|\d{4}$", "2000", text, count=1) for text in dates.categories]
            days = _days(in_leap_year, order)
            readings[order] = days if _LEAP_DAY in days else days + 365 + (days < _LEAP_DAY)
        return 86400 * readings[order][dates.codes] + of_day, offsets

    def _choose(self, readings: dict[str, Any], dates: Any, of_day: Any) -> str:
        names = plain(" ".join(self.columns[0].names))
        named = (order for order in _ORDERS if re.search(r"[/. ]".join(f"{letter}+" for letter in order), names))
        if told := self._hints.date_order or next(named, None):
            return told
        counts = {order: np.isfinite(days).sum() for order, days in readings.items()}
        possible = [order for order in _ORDERS if counts[order] == max(counts.values())]
        if all(np.array_equal(readings[possible[0]], readings[order], equal_nan=True) for order in possible):
            return possible[0]
        # Rows that run on through midnight tell the order: read the wrong way, they leap a month or a year there.
        turns = np.flatnonzero(np.diff(dates.codes))
        steps = {order: np.diff(86400 * readings[order][dates.codes] + of_day)[turns] for order in possible}
        smooth = {order: (np.abs(steps[order]) < 6 * 3600 + 1).sum() for order in possible}
        best, second = sorted(possible, key=lambda order: -smooth[order])[:2]
        if smooth[best] > smooth[second]:
            self.notes.append(f"Dates are {_ORDERS[best]}, as only then do the rows run on through midnight.")
            return best
        problem = f"day and month cannot be told apart in {self.columns[0].name}, as in {dates[0]}"
        orders = " or ".join(_ORDERS[order] for order in possible)
        raise InputError(f"{self._table.path}:{self._table.first_line}: {problem}. Add --dates {orders}.")


def _halves(stamps: Any, clock_from: int) -> tuple[Any, Any]:
    """Stamps of one length part at one place, which spares each the slow pattern; and numpy reads ISO's at once."""
    with suppress(ValueError, UserWarning), warnings.catch_warnings(action="error"):  # it warns of a zone
        if spelt("iso_stamp").fullmatch(stamps[0]):
            moments = stamps.astype("datetime64[s]")
            return moments.astype("datetime64[D]"), moments - moments.astype("datetime64[D]")
    return [text[:10] for text in stamps], [text[clock_from:] for text in stamps]


def _bare(cell: str) -> str:
    return (cell if cell.isascii() else cell.translate(PLAIN)).strip(" '\"=")


def _cells(table: Table, column: Column | None) -> list[str]:
    return [cell for row in table.sample if column and (cell := _bare(row[column.index]))]


def _find_parts(table: Table, hints: Hints) -> dict[str, Column]:
    if named := [column_named(table, name, "time") for name in hints.columns.get("time", [])]:
        roles = ["stamp", "hour"] if len(named) < 3 else ["year", "month", "day", "hour", "minute"]
        return dict(zip(roles, named, strict=False))

    def mostly(column: Column, pattern: Any) -> bool:
        cells = _cells(table, column)
        return 2 * sum(bool(re.search(pattern, cell)) for cell in cells) > len(cells)

    parts: dict[str, Column] = {}
    for part, pattern in known("words")["time_parts"].items():
        for column in table.columns:
            is_free = column not in parts.values() and mostly(column, r"^\d+(\.0)?$")
            if is_free and re.fullmatch(pattern, plain(column.name)):
                parts.setdefault(part, column)
    stamps = [column for column in table.columns if mostly(column, spelt("date"))]
    if not stamps and "year" in parts and ("doy" in parts or {"month", "day"} <= parts.keys()):
        parts = {name: column for name, column in parts.items() if name != "doy" or "day" not in parts}
    else:
        numeric = [column for column in table.columns if mostly(column, r"^[\d.,]+$") and column.name != "T"]
        stamps += [column for column in numeric if re.search(known("words")["stamp"], plain(column.name))]
        if not stamps:
            return {}
        has_clock = any(_split(cell)[1] for cell in _cells(table, stamps[0])) and not mostly(stamps[0], r"00:00:00$")
        if has_clock:
            return {"stamp": stamps[0]}
        others = {name: parts[name] for name in ("hour", "minute") if parts.get(name, stamps[0]) != stamps[0]}
        parts = {"stamp": stamps[0]} | others
    clocks = [column for column in table.columns if mostly(column, r"^\d\d?:\d\d|^\d{4} UTC$")]
    clocks = [column for column in clocks if not re.search(known("words")["not_the_clock"], plain(column.name))]
    return parts | ({"hour": clocks[0]} if clocks else {})


def _split(text: str) -> tuple[str, str]:
    if (number := decimal(text)) >= _FIRST_SERIAL and not re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d(\d\d){0,3}", text):
        if number < 80_000:
            return _split((_SPREADSHEET_EPOCH + timedelta(seconds=round(number * 86400))).isoformat())
        if 1e8 < number < 4e12:
            return _split((_EPOCH + timedelta(seconds=round(number / (1e3 if number > 1e11 else 1)))).isoformat() + "Z")
    return (found[1] or found[2], found[3]) if (found := spelt("date_then_clock").fullmatch(text)) else (text, "")


def _clock(text: str) -> tuple[float, float]:
    if not (found := spelt("clock").fullmatch(text.strip() or "0")):
        return np.nan, np.nan
    hour, minute, second = (decimal(part or "0") for part in found.groups()[:3])
    if hour > (12 if found[4] else 24) or minute > 60 or second > 60:
        return np.nan, np.nan
    hour = hour % 12 + 12 * (found[4].lower() == "p") if found[4] else hour
    offset = int(f"{found[6]}1") * (3600 * int(found[7]) + 60 * int(found[8] or 0)) if found[6] else 0
    return 3600 * hour + 60 * minute + second, offset if found[5] or found[6] else np.nan


def _days(texts: list[str], order: str) -> Any:
    """Since 1970. The order counts only where the spelling leaves it open."""
    parts = pd.Series([" ".join(spelt("date_part").findall(text.lower())) for text in texts])
    forms = known("words")["date_forms"]
    tries = [pd.to_datetime(parts, format=form, errors="coerce") for form in (*forms["any"], *forms[order])]
    days = [(each.where(each.dt.year.between(1701, 2199)) - _EPOCH).dt.days.astype(float) for each in tries]
    return pd.concat(days, axis=1).bfill(axis=1)[0].to_numpy()
