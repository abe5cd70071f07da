"""A logger's or a weather service's table, as readings in SI units through time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, timedelta, timezone
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from .cells import Numbers
from .channels import MAIN, Channel, find_channels, holds
from .hints import Hints
from .scales import UnknownUnit, in_si
from .stamps import Stamps
from .station import Station, station_of
from .table import Column, Table

_NAME_ONE = "Name one, as in --column temperature=NAME."
_NAME_THE_EXTREMES = "Name the day's extremes, as in --column minimum=NAME --column maximum=NAME."
MAX_ROWS = 50_000_000
_MOST_ODD = 0.02  # of the rows; with more, the file was not understood


@dataclass
class Record:
    """`readings` has a column for each channel, by its number, then `time`, `line` and any labels by name.

    `time` is in seconds: since 1970 in UTC if the station has a zone, else on the file's own clock, or else elapsed.
    """

    table: Table
    readings: Any
    channels: list[Channel]
    station: Station
    is_elapsed: bool
    is_daily: bool
    taken: list[str]
    notes: list[str]

    def by_height(self, quantity: str) -> dict[float, Any]:
        """The main one first."""
        return {each.height: self.readings[n] for n, each in enumerate(self.channels) if each.quantity == quantity}

    def main(self, quantity: str) -> Any:
        """All NaN if it was not measured."""
        return next(iter(self.by_height(quantity).values()), pd.Series(np.nan, self.readings.index))


def read_record(
    table: Table,
    hints: Hints,
    channels: Sequence[Channel] = (),
    labels: dict[str, Column] | None = None,
    usual_units: dict[str, str] | None = None,
) -> Record:
    """With `labels`, text columns that tell sensors apart, the table needs no times."""
    stamps, texts = Stamps(table, hints), labels or {}
    notes: list[str] = []
    if labels is None and (not stamps.columns or stamps.is_elapsed):
        raise table.error("has no column of dates. Name it, and any column of hours, with --column time=NAME.")
    taken = {each.index for each in (*stamps.columns, *texts.values())}
    channels = channels or find_channels(table, hints, taken, notes, stamps.is_daily)
    quantities = {channel.quantity for channel in channels}
    if not quantities & {"temperature", "minimum"} and "temperature" not in hints.columns:
        near = ", ".join(c.name for c in table.columns if c.index not in taken and holds(c, "temperature", False))
        advice = _NAME_THE_EXTREMES if stamps.is_daily else _NAME_ONE
        notes.append(f"{f'Of {near}, none' if near else 'No column'} is the air temperature. {advice}")
    if not quantities & {*MAIN, "eastward"}:
        raise table.error(f"has no air temperature or wind speed. {notes[-1] if notes else _NAME_ONE}")
    numbers, frames = [Numbers() for _ in channels], []
    for frame in (frame for frame in table.batches() if len(frame)):
        frames.append(pd.DataFrame({n: frame[c.index].str.strip() for n, c in texts.items()}, frame.index))
        if frame.index[-1] > MAX_ROWS:
            raise InputError(f"{table.path}: has over {MAX_ROWS:,} rows. Split it, or average it first.")
        if stamps.columns:
            stamps.add(frame)
        for channel, column in zip(channels, numbers, strict=True):
            column.add(frame[channel.column.index], channel.part)
    readings, station = pd.concat(frames).reset_index(names="line"), station_of(table, hints, stamps.columns)
    record = Record(table, readings, [], station, stamps.is_elapsed, stamps.is_daily, [], notes)
    _add_channels(record, channels, numbers, hints, dict(usual_units or {}))
    if stamps.columns:
        layout = [f"layout: {hints.network}"] if hints.network else []
        record.taken[:0] = [f"time: {', '.join(column.name for column in stamps.columns)}", *layout]
        _add_times(record, stamps)
        _put_in_order(record, list(texts))
    return record


def _add_channels(
    record: Record, channels: Sequence[Channel], numbers: list[Numbers], hints: Hints, units: dict[str, str]
) -> None:
    table = record.table
    for channel, column in zip(channels, numbers, strict=True):
        name, raw = channel.column.name, np.frombuffer(column.values)
        line, text = column.first_unreadable
        is_main = channel.quantity in (*MAIN, "eastward") and not record.by_height(channel.quantity)
        try:
            if len({unit.lower() for unit in column.units}) > 1:
                raise UnknownUnit(f"{table.path}: {name} mixes {' and '.join(sorted(column.units)[:2])}. Use one unit.")
            if column.unreadable > 3 + _MOST_ODD * len(raw):
                problem = f"{name} holds {text}, and more that are no numbers"
                raise UnknownUnit(f"{table.path}:{line}: {problem}. Mend them, or use --column.")
            values, unit = in_si(table, channel, raw, "".join(sorted(column.units)[:1]), hints, units)
        except UnknownUnit as error:
            if is_main:
                raise
            record.notes.append(f"Left out a column. {error}")
            continue
        if column.unreadable:
            record.notes.append(f"{name}: dropped {column.unreadable} that are not numbers, as {text} on line {line}.")
        if missing := int(np.isnan(values).sum()) - column.unreadable:
            record.notes.append(f"{name}: {missing} of {len(values)} values are empty, missing codes or impossible.")
        if np.isfinite(values).any():
            height = f"{channel.height:g} m" + (" (assumed)" if channel.stated_height is None else "")
            record.taken.append(f"{channel.quantity.replace('_', ' ')}: {name}, in {unit}, at {height}")
            if unit.endswith("by its values"):
                record.notes.append(f"{name} has no unit, and is taken to be in {unit}. If it is not, add --unit.")
            record.readings[len(record.channels)] = values
            record.channels.append(channel)
            units[channel.kind] = unit.removesuffix(", by its values")
    if eastward := [each for each in record.channels if each.quantity == "eastward"]:
        u, v = record.main("eastward"), record.main("northward")
        for quantity, values in (("speed", np.hypot(u, v)), ("direction", np.degrees(np.arctan2(-u, -v)) % 360)):
            record.readings[len(record.channels)] = values
            record.channels.append(replace(eastward[0], quantity=quantity))
    if not any(map(record.by_height, MAIN)):
        raise InputError(f"{table.path}: has no valid temperature or wind speed. Choose columns with --column.")


def _add_times(record: Record, stamps: Stamps) -> None:
    clock, offsets = stamps.seconds()
    zone, table = record.station.zone, record.table
    record.notes += stamps.notes
    is_a_footnote = np.isnan(clock) & record.readings.isna()[list(range(len(record.channels)))].all(axis=1).to_numpy()
    if (untimed := np.isnan(clock) & ~is_a_footnote).any() or is_a_footnote.all():
        line = record.readings["line"][untimed.argmax()]
        if untimed.sum() > 3 + _MOST_ODD * len(clock) or np.isnan(clock).all():
            problem = f"the time in {stamps.columns[0].name} cannot be read, here and in {untimed.sum() - 1} more rows"
            advice = "Write it like 2024-04-20 03:00, or use --column time= or --dates"
            raise InputError(f"{table.path}:{line}: {problem}. {advice}.")
        record.notes.append(f"Dropped {untimed.sum()} rows with no readable time, as on line {line}.")
    if np.isfinite(offsets).any():
        usual = float(np.nanmin(offsets))
        record.station = replace(record.station, zone=zone or timezone(timedelta(seconds=usual)))
        clock = clock - np.nan_to_num(offsets, nan=usual)
    elif zone and not record.is_elapsed:
        # As the clocks go back an hour comes twice, and its first rows are summer time.
        times = pd.DatetimeIndex(pd.to_datetime(clock, unit="s"))
        is_first = ~times.duplicated(keep="first" if clock[0] <= clock[-1] else "last")
        times = times.tz_localize(zone, ambiguous=is_first, nonexistent=timedelta(hours=1))
        clock = (times - pd.Timestamp(0, tz=UTC)).total_seconds().to_numpy()
    record.readings = record.readings.assign(time=clock).dropna(subset="time")


def _put_in_order(record: Record, labels: list[str]) -> None:
    readings, keys = record.readings, [*labels, "time"]
    if not readings["time"].is_monotonic_increasing:
        readings = readings.sort_values("time", kind="stable")
        if not labels:
            record.notes.append("Sorted the rows by time.")
    if labels or not np.diff(readings["time"]).all():
        if (repeats := readings.drop(columns="line").duplicated()).any():
            record.notes.append(f"Dropped {repeats.sum()} repeated rows, as on line {readings['line'][repeats].min()}.")
            readings = readings[~repeats]
        if (rivals := readings.duplicated(keys)).any():
            where = f"{record.table.path}:{readings['line'][rivals].min()}"
            if rivals.sum() > 60 + _MOST_ODD * len(readings) or rivals.mean() > 0.3:
                raise InputError(
                    f"{where}: {rivals.sum()} rows have another's time, but other values. If the file holds several "
                    "stations, keep one; if its hours have a column of their own, add --column time=DATE,HOUR."
                )
            record.notes.append(f"{where}: kept {rivals.sum()} rows that share a time. If clocks changed, add --zone.")
    steps = np.diff(readings["time"])
    if not labels and len(steps) and (gaps := steps > 1.5 * np.median(steps)).any():
        record.notes.append(f"Gaps: {gaps.sum()}, the longest of {steps.max() / 3600:.3g} h. They are not filled.")
    record.readings = readings.reset_index(drop=True)
