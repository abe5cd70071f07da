"""Pair a model with each sensor, and give all the figures of `frostfan compare`."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..formats import FORMAT_VERSION, as_json
from ..reading.hints import Hints
from ..reading.record import Record
from ..weather.wind_statistics import sector_of
from .measures import in_windows, measures, outliers, turn
from .model import Model
from .sensors import MEASURED, Sensor, read_sensors

WINDOWS = (10, 20, 30, 60, 90, 120, 150)  # minutes
_SECTORS = 12


@dataclass(frozen=True)
class Pair:
    """The two tables have the same rows and columns."""

    name: str
    place: dict[str, float]
    model: Any
    measured: Any

    def at(self, times: Any) -> "Pair":
        rows = self.measured.index.isin(times)
        return replace(self, model=self.model[rows], measured=self.measured[rows])


@dataclass(frozen=True)
class Choices:
    probe: str | None = None
    master: str | None = None
    windows: tuple[float, ...] = WINDOWS
    sector: tuple[float, float] | None = None
    filters: bool = False


def compare(model: Model, file: Path, hints: Hints, choices: Choices) -> tuple[dict[str, Any], list[Pair]]:
    sensors, record = read_sensors(file, hints, model.probe_names, choices.probe)
    origin = _origin(model, record)
    names = [sensor.name for sensor in sensors]
    pairs = [_paired(model, sensor, origin, names.count(sensor.name) > 1) for sensor in sensors]
    record.notes += [f"{pair.name} shares no time or quantity with the model." for pair in pairs if pair.measured.empty]
    if not (pairs := [pair for pair in pairs if not pair.measured.empty]):
        raise InputError(
            f"{file}: shares no time or quantity with {model.path}. Check time.start, --zone and --column."
        )
    master = _master(pairs, choices.master)
    bearings = master.measured.get("direction", pd.Series(dtype=float)).groupby(level=0).first()
    if choices.sector:
        if bearings.empty:
            raise InputError(f"--sector needs a measured direction at {master.name}. Choose another with --master.")
        first, last = choices.sector
        within = bearings.index[(bearings - first) % 360 <= (last - first) % 360]
        pairs = [pair.at(within) for pair in pairs]
    figures: dict[str, Any] = {"format_version": FORMAT_VERSION, "columns": record.taken, "notes": record.notes}
    if choices.filters:
        pairs, figures["removed"] = _filtered(pairs)
    figures |= _measures(pairs) | {"master": master.name, "speed_up": _speed_ups(pairs, _master(pairs, master.name))}
    figures["sensors"] = [{"name": pair.name, **pair.place, **_measures([pair])} for pair in pairs]
    figures["windows"] = {f"{m:g}": found for m in choices.windows if (found := _over_windows(pairs, 60 * m))}
    figures["by_sector"] = {}
    for number, rows in bearings.groupby(sector_of(bearings, _SECTORS)):
        if found := _measures([pair.at(rows.index) for pair in pairs]):
            figures["by_sector"][f"{number * 360 / _SECTORS:g}"] = found
    return as_json(figures), pairs


def _origin(model: Model, record: Record) -> float:
    """The record's time at the model's start."""
    if record.is_elapsed or model.is_steady or "time" not in record.readings:
        return 0.0
    if model.start is None:
        raise InputError(
            f"{model.path}: has no time.start, so dates cannot be matched to it. Add one to the case and resume the "
            "run, or give the file's times as seconds since the start."
        )
    if record.station.zone or not (model.case and model.case.time.start):
        return model.start
    start = datetime.fromisoformat(model.case.time.start)
    record.notes.append(
        f"The file names no time zone, so it is taken to keep the run's, {start:%z}. --zone changes that."
    )
    return model.start + (start.utcoffset() or pd.Timedelta(0)).total_seconds()


def _paired(model: Model, sensor: Sensor, origin: float, with_height: bool) -> Pair:
    """Without times, a measurement is set against the model's mean since `output.mean_from`."""
    ours, place = model.at(sensor)
    name = f"{sensor.name} at {place['z']:g} m" if with_height and "z" in place else sensor.name
    shared = [quantity for quantity in MEASURED if quantity in sensor.readings and quantity in ours]
    if shared and "direction" in sensor.readings:  # the sectors need it, even if the model has none
        shared = list(dict.fromkeys([*shared, "direction"]))
    measured = sensor.readings[shared]
    measured = measured.set_axis(measured.index - origin)
    ours = ours.reindex(columns=shared).astype(float)
    if "direction" in ours:
        ours["direction"] = np.unwrap(ours["direction"], period=360)
    if measured.index.isna().all():
        ours = (
            ours[ours.index >= min(model.case.output.mean_from if model.case else 0, ours.index[-1])]
            .mean()
            .to_frame()
            .T
        )
        measured = measured.reset_index(drop=True)
    elif not model.is_steady:
        measured = measured[(ours.index[0] - 1e-3 <= measured.index) & (measured.index <= ours.index[-1] + 1e-3)]
    values = {quantity: np.interp(measured.index, ours.index, ours[quantity]) for quantity in ours}
    return Pair(name, place, pd.DataFrame(values, measured.index).where(measured.notna()), measured)


def _master(pairs: list[Pair], name: str | None) -> Pair:
    names = [pair.name for pair in pairs]
    if name and name not in names:
        raise InputError(f"--master {name} is not a sensor. They are: {', '.join(names)}.")
    return pairs[names.index(name)] if name else next((pair for pair in pairs if "speed" in pair.measured), pairs[0])


def _filtered(pairs: list[Pair]) -> tuple[list[Pair], dict[str, Any]]:
    kept = []
    removed = {}
    for pair in pairs:
        odd = pd.DataFrame({name: outliers(values, name == "direction") for name, values in pair.measured.items()})
        kept.append(replace(pair, model=pair.model.mask(odd), measured=pair.measured.mask(odd)))
        removed[pair.name] = {name: rows.index[rows].tolist() for name, rows in odd.items()}
    return kept, removed


def _measures(pairs: list[Pair]) -> dict[str, Any]:
    model, measured = (
        pd.concat([getattr(pair, side) for pair in pairs], ignore_index=True) for side in ("model", "measured")
    )
    found = {name: measures(model[name], measured[name], name == "direction") for name in measured}
    return {name: figures for name, figures in found.items() if figures["count"]}


def _over_windows(pairs: list[Pair], seconds: float) -> dict[str, Any]:
    averaged = []
    for pair in (pair for pair in pairs if len(pair.measured) > 1):
        step = float(np.median(np.diff(pair.measured.index)))
        if 0 < step <= seconds and abs(turn(360 * seconds / step)) < 1:  # a whole number of rows
            model, measured = (in_windows(rows, seconds, step) for rows in (pair.model, pair.measured))
            averaged.append(replace(pair, model=model, measured=measured))
    return _measures(averaged) if averaged else {}


def _wind_figures(rows: Any) -> dict[str, float]:
    """Where turbulent energy was not measured, it is 3/2 of the speed's variance."""
    variance = (rows["deviation"] ** 2).mean() if "deviation" in rows else rows["speed"].var(ddof=0)
    energy = rows["turbulent_energy"].mean() if "turbulent_energy" in rows else 1.5 * variance
    return {
        "speed": rows["speed"].mean(),
        "intensity": np.sqrt(variance) / rows["speed"].mean(),
        "turbulent_energy": energy,
    }


def _speed_ups(pairs: list[Pair], master: Pair) -> dict[str, Any]:
    """Each mast's figures over the master's, in the rows that both have."""
    ratios: dict[str, Any] = {}
    for pair in (p for p in pairs if p is not master and "speed" in p.measured and "speed" in master.measured):
        shared = pair.measured["speed"].dropna().index.intersection(master.measured["speed"].dropna().index)
        for side in ("model", "measured") if len(shared) else ():
            with np.errstate(all="ignore"):
                own, theirs = (_wind_figures(getattr(each, side).loc[shared]) for each in (pair, master))
                for name in own:
                    ratio = np.divide(own[name], theirs[name]) if theirs[name] > 1e-9 else np.nan
                    ratios.setdefault(pair.name, {}).setdefault(name, {})[side] = ratio
    return ratios
