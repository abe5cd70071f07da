"""Dates and times of day, however they are spelt and over however many columns."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import InputError
from .channels import column_named
from .hints import Hints, known, plain
from .table import Column, Table
from .text import PLAIN, decimal

_NAMED = re.compile(known("words")["stamp"])
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_DATE = re.compile(
    r"(?i)\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}|^\d{8}[T :]\d|\d.*(" + "|".join(_MONTHS) + r")|^[a-z]{3,9}\.?,? .*\d{4}"
)
_SPLIT = re.compile(
    r"(?:(\d{8})[T :]?(?=\d\d(?:\d\d){0,2}Z?$)"  # 20240420T0300
    r"|(.*?)[T ,_]*(?=(?<![\d+])\d{1,2}[:h]\d\d|\b\d{1,2} ?[AaPp][Mm]))(.*)"
)
_CLOCK = re.compile(
    r"(?i)(\d{1,2})(?:[:h]?(\d\d))?(?::?(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m?\.?)?"  # the time of day
    r" ?(z|utc|gmt)? ?(?:([+-])(\d{1,2}):?(\d\d)?)?"
)
_USUAL = re.compile(r"([\d./-]{10}[T ])\d\d:\d\d")
_ORDERS = {"dmy": "day-first", "mdy": "month-first", "ymd": "year-first"}
_LEAP_DAY = 11016  # 29 February 2000
_EPOCH, _SPREADSHEET_EPOCH = datetime(1970, 1, 1), datetime(1899, 12, 30)


class Stamps:
    """Gathers each row's date and clock as codes, so that each spelling is parsed once however long the file is."""

    def __init__(self, table: Table, hints: Hints) -> None:
        self._table, self._order, self._is_typical, sample = (
            table,
            hints.date_order,
            hints.is_typical_year,
            table.sample,
        )
        self._parts = _find_parts(table, hints, sample)
        self.columns, stamps = list(self._parts.values()), _cells(self._parts.get("stamp"), sample)
        self.is_elapsed = bool(stamps) and all(map(_is_elapsed, stamps))
        clocks = {*_cells(self._parts.get("hour"), sample)} or {_split(text)[1][:5] for text in stamps}
        self.is_daily = len(clocks) <= 1 < len(sample) and not self.is_elapsed
        self.notes: list[str] = []
        self._dates: dict[str, int] = {}
        self._clocks: dict[str, int] = {}
        self._chunks: list[NDArray[Any]] = []
        hours = _cells(self._parts.get("hour"), sample)
        self._is_hhmm = 4 * sum(bool(re.fullmatch(r"\d{3,4}", hour)) for hour in hours) > len(hours)

    def add(self, frame: Any) -> None:
        parts = {name: frame[column.index].to_numpy() for name, column in self._parts.items()}
        if self.is_elapsed:
            self._chunks.append(np.array([decimal(_bare(text)) for text in parts["stamp"]]))
            return
        if "stamp" not in parts:
            pieces = [parts[name] for name in ("year", "month", "day", "doy") if name in parts]
            dates, clocks = ["-".join(map(_bare, each)) for each in zip(*pieces, strict=True)], [""] * len(frame)
        elif (usual := _USUAL.match(parts["stamp"][0])) and len(set(map(len, parts["stamp"]))) == 1:
            # Stamps of one length part at one place, which spares each the slow pattern.
            dates, clocks = ([text[part] for text in parts["stamp"]] for part in (np.s_[:10], np.s_[usual.end(1) :]))
        else:
            dates, clocks = map(list, zip(*(_split(_bare(text)) for text in parts["stamp"]), strict=True))
        if "hour" in parts:
            clocks = list(map(self._clock_text, parts["hour"], parts.get("minute", ["0"] * len(frame))))
        self._chunks.append(np.array([_codes(self._dates, dates), _codes(self._clocks, clocks)], np.int32))

    def _clock_text(self, hour: str, minute: str) -> str:
        hour, minute = _bare(hour).removesuffix(".0"), _bare(minute)
        if not hour.isdecimal():
            return hour
        return hour.zfill(4) if self._is_hhmm else f"{hour}:{minute.removesuffix('.0').zfill(2)}"

    def seconds(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Each row's clock time since 1970, and its stated offset from UTC; NaN where there is none."""
        if self.is_elapsed:
            elapsed = np.concatenate(self._chunks)
            return elapsed, np.full(len(elapsed), np.nan)
        dates, clocks = np.hstack(self._chunks)
        of_day, offsets = np.array([_clock(text) for text in self._clocks])[clocks].T
        readings = {order: np.array([_day(text, order) for text in self._dates]) for order in _ORDERS}
        order = "ymd" if len(self._parts) > 2 and "stamp" not in self._parts else self._choose(readings, dates, of_day)
        if self._is_typical and not (np.diff(readings[order]) == 1).all():
            self.notes.append("This is a typical year, whose months come from several: they are put into one.")
            # A leap year reads every month and day, and any other leaves no gap at the end of February.
            in_leap_year = [re.sub(r"^\d{4}|\d{4}$", "2000", text, count=1) for text in self._dates]
            days = np.array([_day(text, order) for text in in_leap_year])
            readings[order] = days if _LEAP_DAY in days else days + 365 + (days < _LEAP_DAY)
        return 86400 * readings[order][dates] + of_day, offsets

    def _choose(self, readings: dict[str, Any], dates: Any, of_day: Any) -> str:
        names = plain(" ".join(self.columns[0].names))
        spelt = (order for order in _ORDERS if re.search(r"[/. ]".join(f"{letter}+" for letter in order), names))
        if told := self._order or next(spelt, None):
            return told
        counts = {order: np.isfinite(days).sum() for order, days in readings.items()}
        possible = [order for order in _ORDERS if counts[order] == max(counts.values())]
        if all(np.array_equal(readings[possible[0]], readings[order], equal_nan=True) for order in possible):
            return possible[0]
        # Rows that run on through midnight tell the order: read the wrong way, they leap a month or a year there.
        turns = np.flatnonzero(np.diff(dates))
        leaps = {
            order: np.abs(np.diff(86400 * readings[order][dates] + of_day)[turns]) < 6 * 3600 + 1 for order in possible
        }
        best, second = sorted(possible, key=lambda order: -leaps[order].sum())[:2]
        if leaps[best].sum() > leaps[second].sum():
            self.notes.append(f"Dates are {_ORDERS[best]}, as only then do the rows run on through midnight.")
            return best
        raise InputError(
            f"{self._table.path}:{self._table.first_line}: day and month cannot be told apart in "
            f"{self.columns[0].name}, as in {next(iter(self._dates))}. "
            f"Add --dates {' or '.join(_ORDERS[order] for order in possible)}."
        )


def _bare(cell: str) -> str:
    return (cell if cell.isascii() else cell.translate(PLAIN)).strip(" '\"=")


def _cells(column: Column | None, sample: Sequence[list[str]]) -> list[str]:
    return [cell for row in sample if column and (cell := _bare(row[column.index]))]


def _codes(known_texts: dict[str, int], texts: list[str]) -> Any:
    codes, spellings = pd.factorize(np.array(texts, object))
    return np.array([known_texts.setdefault(text, len(known_texts)) for text in spellings])[codes]


def _find_parts(table: Table, hints: Hints, sample: Sequence[list[str]]) -> dict[str, Column]:
    if named := [column_named(table, name, "time") for name in hints.columns.get("time", [])]:
        roles = ["stamp", "hour"] if len(named) < 3 else ["year", "month", "day", "hour", "minute"]
        return dict(zip(roles, named, strict=False))

    def mostly(column: Column, pattern: Any) -> bool:
        cells = _cells(column, sample)
        return 2 * sum(bool(re.search(pattern, cell)) for cell in cells) > len(cells)

    parts: dict[str, Column] = {}
    for part, pattern in known("words")["time_parts"].items():
        for column in table.columns:
            is_free = column not in parts.values() and mostly(column, r"^\d+(\.0)?$")
            if is_free and re.fullmatch(pattern, plain(column.name)):
                parts.setdefault(part, column)
    stamps = [column for column in table.columns if mostly(column, _DATE)]
    if not stamps and "year" in parts and ("doy" in parts or {"month", "day"} <= parts.keys()):
        parts = {name: column for name, column in parts.items() if name != "doy" or "day" not in parts}
    else:
        stamps += [
            c for c in table.columns if _NAMED.search(plain(c.name)) and mostly(c, r"^[\d.,]+$") and c.name != "T"
        ]
        if not stamps:
            return {}
        has_clock = any(_split(cell)[1] for cell in _cells(stamps[0], sample)) and not mostly(stamps[0], r"00:00:00$")
        others = {name: parts[name] for name in ("hour", "minute") if parts.get(name, stamps[0]) != stamps[0]}
        parts = {"stamp": stamps[0]} | ({} if has_clock else others)
        if has_clock:
            return parts
    clocks = [column for column in table.columns if mostly(column, r"^\d\d?:\d\d|^\d{4} UTC$")]
    clocks = [column for column in clocks if not re.search(known("words")["not_the_clock"], plain(column.name))]
    return parts | ({"hour": clocks[0]} if clocks else {})


def _is_elapsed(text: str) -> bool:
    """Neither a compact date, nor seconds since 1970, nor a spreadsheet's count of days."""
    return decimal(text) < 20_000


def _split(text: str) -> tuple[str, str]:
    if (number := decimal(text)) >= 20_000 and not re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d(\d\d){0,3}", text):
        if number < 80_000:
            return _split((_SPREADSHEET_EPOCH + timedelta(seconds=round(number * 86400))).isoformat())
        if 1e8 < number < 4e12:
            return _split((_EPOCH + timedelta(seconds=round(number / (1e3 if number > 1e11 else 1)))).isoformat() + "Z")
    return (found[1] or found[2], found[3]) if (found := _SPLIT.fullmatch(text)) else (text, "")


def _clock(text: str) -> tuple[float, float]:
    if not (found := _CLOCK.fullmatch(text.strip() or "0")):
        return np.nan, np.nan
    hour, minute, second = (decimal(part or "0") for part in found.groups()[:3])
    if hour > (12 if found[4] else 24) or minute > 60 or second > 60:
        return np.nan, np.nan
    hour = hour % 12 + 12 * (found[4].lower() == "p") if found[4] else hour
    offset = int(f"{found[6]}1") * (3600 * int(found[7]) + 60 * int(found[8] or 0)) if found[6] else 0
    return 3600 * hour + 60 * minute + second, offset if found[5] or found[6] else np.nan


def _day(text: str, order: str) -> float:
    """Since 1970. The order counts only where the spelling leaves it open."""
    compact = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    numbers = list(compact.groups()) if compact else re.findall(r"\d+", re.sub(r"\.0(?=-|$)", "", text))
    month = next((n for n, name in enumerate(_MONTHS, 1) if name in text.lower()), None)
    with suppress(ValueError, OverflowError):
        if len(numbers) == 2 and len(numbers[0]) == 4 and not month:
            return (date(int(numbers[0]), 1, 1) - _EPOCH.date()).days + int(numbers[1]) - 1
        if month and len(numbers) == 2:
            numbers, order = [numbers[0], str(month), numbers[1]], "dmy"
        if len(numbers) == 3 and len(text) < 30 and not (order == "ymd" and len(numbers[2]) == 4):
            parts = dict(zip("ymd" if len(numbers[0]) == 4 else order, map(int, numbers), strict=True))
            year = parts["y"] + (0 if parts["y"] > 99 else 2000 if parts["y"] < 70 else 1900)
            if 1700 < year < 2200:
                return (date(year, parts["m"], parts["d"]) - _EPOCH.date()).days
    return np.nan
