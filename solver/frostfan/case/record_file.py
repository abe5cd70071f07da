"""Read the night of a case from a weather file. Short gaps are bridged, and long ones refused."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..reading.record import Record as Readings
from .course import LONGEST_NIGHT, usual_end
from .humidity import dew_point_of
from .layout import Layout
from .record import Record
from .schema import Case
from .section import with_columns
from .sky import sun_height, sunshine
from .wind import direction_of, wind_parts

LONGEST_GAP = 2 * 3600.0
_KEPT = -6 * 3600.0, 24 * 3600.0  # round time.start, whatever the run's own length, so that it can be resumed
_SHORTEST_STEP = 300.0  # closer readings are averaged, as their gusts are not the whole field's
_THERMOMETERS = 0.5, 50.0  # m; under the first the cells are too deep, and over the second is no part of a frost
_KEY = ("air", "record")


@dataclass(frozen=True)
class _Series:
    name: str
    times: NDArray[np.float64]
    values: NDArray[np.float64]
    lines: NDArray[np.int64]

    def stretch(self) -> tuple[int, int]:
        """Its first and last readings that no long gap parts from the start."""
        gaps = np.flatnonzero(np.diff(self.times) > LONGEST_GAP + 1)
        before = max(int(np.searchsorted(self.times, 1e-6)) - 1, 0)
        return int(gaps[gaps < before].max(initial=-1)) + 1, int(gaps[gaps >= before].min(initial=len(self.times) - 1))

    def covers(self, start: float, end: float) -> bool:
        first, last = self.times[list(self.stretch())]
        return bool(first <= start and end <= last)

    def at(self, times: NDArray[np.float64]) -> NDArray[np.float64]:
        """The mean over the shortest step round each, if its readings are closer than that."""
        is_close = len(self.times) > 1 and np.median(np.diff(self.times)) < _SHORTEST_STEP
        offsets = np.linspace(-0.5, 0.5, 61) * _SHORTEST_STEP if is_close else np.zeros(1)
        return np.asarray(np.interp(times[:, None] + offsets, self.times, self.values).mean(axis=1))


def with_record_read(case: Case, record: Record, folder: Path) -> Record:
    assert record.file
    path = folder / record.file
    if case.time.start is None:
        advice = f"Add time.start, or let `frostfan site {record.file} --case CASE --whole-night` choose a night."
        raise case.error(_KEY, f"needs the date and hour at which the run starts. {advice}")
    place = f"{case.document.place((*_KEY, 'layout'))}: air.record.layout."
    about_flags = "In a case, such flags are keys of air.record.layout."
    readings = (record.layout or Layout()).record_in(path, place, about_flags)
    columns = _Night(case, path, readings).columns()
    return with_columns(record.model_copy(update={"layout": None}), path, columns)


class _Night:
    def __init__(self, case: Case, path: Path, readings: Readings) -> None:
        self._case = case
        self._path = path
        self._readings = readings
        self._start = datetime.fromisoformat(case.time.start or "")
        # A file with no zone keeps the case's clock.
        self._zero = (self._start if readings.station.zone else self._start.replace(tzinfo=UTC)).timestamp()

    def _series(self, name: str, values: Any) -> _Series | None:
        """None if it has no reading in the night."""
        rows = self._readings.readings.assign(value=values).dropna(subset="value").drop_duplicates("time")
        times = rows["time"].to_numpy() - self._zero
        if not ((times >= 0) & (times <= LONGEST_NIGHT)).any():
            return None
        return _Series(name, times, rows["value"].to_numpy(), rows["line"].to_numpy())

    def _by_height(self, quantity: str) -> dict[float, _Series]:
        measured = sorted(self._readings.by_height(quantity).items(), key=lambda item: item[0])
        found = {height: self._series(f"{quantity} at {height:g} m", values) for height, values in measured}
        return {height: series for height, series in found.items() if series}

    def _thermometers(self) -> dict[float, _Series]:
        """Two that are close together would only pull against each other."""
        low, high = _THERMOMETERS
        kept: dict[float, _Series] = {}
        for height, series in self._by_height("temperature").items():
            if max([low, *(2 * each for each in kept)]) <= height <= high:
                kept[height] = series
            else:
                self._note(
                    f"Left out the {series.name}: a run follows heights from {low} to {high:g} m, each twice the last."
                )
        if not kept or self._readings.is_daily:
            first, last = (self._moment(time - self._zero) for time in self._readings.readings["time"].iloc[[0, -1]])
            raise InputError(
                f"{self._path}: has no air temperatures through the night from {self._moment(0)}. "
                f"Its rows are from {first} to {last}. Check time.start, and give a record by the hour."
            )
        return kept

    def columns(self) -> dict[str, Any]:
        thermometers = self._thermometers()
        winds = self._by_height("speed")
        wind_height = min(winds, key=lambda height: abs(np.log(max(height, 0.1) / 10)), default=None)
        needed = [*thermometers.values(), *([] if wind_height is None else [winds[wind_height]])]
        end = usual_end(needed[0].times, needed[0].values)
        time = self._case.time
        for series in needed:
            self._require(series, -time.spin_up, time.end if time.given("end") else end)
        times = self._common_times(needed)
        columns: dict[str, Any] = {
            "times": times,
            "heights": list(thermometers),
            "temperatures": [series.at(times) for series in thermometers.values()],
        }
        if wind_height is not None:
            columns |= {"wind_height": wind_height, **self._wind(wind_height, times)}
        columns |= self._sky(times, min(end, times[-1]))
        return {key: np.round(values, 3).tolist() for key, values in columns.items()}

    def _require(self, series: _Series, start: float, end: float) -> None:
        if series.covers(start, end):
            return
        first, last = series.stretch()
        is_late = series.times[first] > start
        edge, beyond = (first, first - 1) if is_late else (last, last + 1)
        where = f"{self._path}:{series.lines[edge]}: the {series.name}"
        advice = "Start later, or shorten time.spin_up" if is_late else "Make time.end earlier"
        if not 0 <= beyond < len(series.times):
            lack = f"{'begins' if is_late else 'ends'} at {self._moment(series.times[edge])}"
            raise InputError(f"{where} {lack}, but is needed {'from' if is_late else 'until'} "
                             f"{self._moment(start if is_late else end)}. {advice}.")  # fmt: skip
        before, after = sorted(series.times[[edge, beyond]])
        raise InputError(
            f"{where} has no reading for {(after - before) / 3600:.3g} h from {self._moment(before)}, and only "
            f"{LONGEST_GAP / 3600:g} h are bridged. {advice}, fill the gap, or change air.record.layout.columns."
        )

    def _common_times(self, needed: Sequence[_Series]) -> NDArray[np.float64]:
        first = max(_KEPT[0], *(each.times[each.stretch()[0]] for each in needed))
        last = min(_KEPT[1], *(each.times[each.stretch()[1]] for each in needed))
        if any((np.diff(each.times[(each.times >= first) & (each.times <= last)]) > 5400).any() for each in needed):
            self._note("Bridged gaps in the record with straight lines.")
        # The sun rises between two hourly readings, so the times are never far apart.
        step = min(max(min(np.median(np.diff(each.times)) for each in needed), _SHORTEST_STEP), 900.0)
        phase = needed[0].times[0] % step if step > _SHORTEST_STEP else 0.0
        times = np.arange(_KEPT[0] + phase, _KEPT[1], step)
        return np.array([first, *times[(times > first + 1) & (times < last - 1)], last])

    def _wind(self, height: float, times: NDArray[np.float64]) -> dict[str, Any]:
        readings = self._readings
        speed = readings.by_height("speed")[height]
        direction = readings.by_height("direction").get(height, readings.main("direction"))
        if not self._series("direction", direction.where(speed > 0)):
            series = self._series("speed", speed)
            assert series
            return {"speeds": series.at(times)}
        # A vane says nothing in a calm, so it keeps its last direction.
        known = direction.where(speed > 0).ffill().bfill()
        parts = [self._series("wind", part) for part in wind_parts(speed.to_numpy(), known.to_numpy())]
        east, north = (part.at(times) for part in parts if part)
        return {"speeds": np.hypot(east, north), "directions": direction_of(east, north)}

    def _sky(self, times: NDArray[np.float64], end: float) -> dict[str, Any]:
        readings = self._readings
        dew_point = readings.main("dew_point")
        from_humidity = dew_point_of(readings.main("temperature"), readings.main("humidity").where(lambda h: h > 0))
        sources = {
            "dew_points": self._series("dew point", np.where(dew_point.isna(), from_humidity, dew_point)),
            "cloud_covers": self._series("cloud cover", readings.main("cloud_cover")),
        }
        columns = {}
        for key, series in sources.items():
            if series and series.covers(0.0, end):
                columns[key] = series.at(times)
            elif series:
                self._note(f"Left out the record's {series.name}, which has a gap of over {LONGEST_GAP / 3600:g} h.")
        station = readings.station
        place = self._case.site.origin or station
        if station.zone and place.longitude is not None and place.latitude is not None:
            height = sun_height(self._zero + times, place.longitude, place.latitude)
            return columns | {"sunshine": sunshine(height, columns.get("cloud_covers", self._case.air.cloud_cover))}
        lacking = "site.origin" if station.zone else "air.record.layout.zone and site.origin"
        self._note(f"The record ends the frost, but no sun shines on the buds. For that, give {lacking}.")
        return columns

    def _moment(self, time: float) -> str:
        return f"{self._start + timedelta(seconds=float(time)):%Y-%m-%d %H:%M}"

    def _note(self, text: str) -> None:
        self._case.notes.append(text)
