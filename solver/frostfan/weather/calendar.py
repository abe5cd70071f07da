"""When each reading was taken: on the station's clock, by the sun, and in which night."""

from datetime import UTC
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..reading.record import Record


class Calendar:
    def __init__(self, record: Record) -> None:
        self.station = station = record.station
        stored = pd.DatetimeIndex(pd.to_datetime(record.readings["time"].to_numpy(), unit="s"))
        self.clock: Any = (
            stored.tz_localize("UTC").tz_convert(station.zone).tz_localize(None) if station.zone else stored
        )
        self.solar: Any = self.clock
        self.notes: list[str] = []
        if station.zone and station.longitude is not None:
            self.solar = stored + pd.Timedelta(hours=station.longitude / 15)
        elif station.zone == UTC and (hours := _hours_ahead_of_the_sun(stored, record.main("temperature"))):
            self.solar = stored - pd.Timedelta(hours=hours)
            self.notes.append(
                f"Its days are warmest at {(15 + hours) % 24} h UTC, so nights follow that. Add --position."
            )
        self._times = record.readings["time"].to_numpy()
        self._is_daily = record.is_daily
        steps = np.diff(self._times)
        self.step = float(np.median(steps[steps > 0])) if (steps > 0).any() else 3600.0

    def hours_of(self, values: Any) -> Any:
        """The time that each reading stands for: half way to its neighbours, but not far into a gap."""
        is_valid = values.notna().to_numpy()
        steps = np.diff(self._times[is_valid])
        if not steps.any() or (steps == self.step).all():
            return is_valid * (self.step / 3600)
        from scipy import ndimage  # slow to load

        hours = np.zeros(len(values))
        # A step is a gap if it is longer than the usual ones on both sides of it.
        usual = ndimage.median_filter(np.pad(steps, 4, constant_values=self.step), 3)
        longest = np.maximum(usual[2:-6], usual[6:-2])
        steps = np.where(steps > 1.5 * longest, longest, steps)
        hours[is_valid] = np.convolve(np.pad(steps, 1, "edge"), [0.5, 0.5], "valid") / 3600
        return hours

    @cached_property
    def periods(self) -> tuple[Any, Any]:
        """Each row's period by its number, and a frame of the periods' year, month, hour and night."""
        is_night = self.is_night()
        hour_of_row, hours = pd.factorize(self.clock.to_numpy().astype("datetime64[h]"))
        parts = pd.DataFrame({name: getattr(pd.DatetimeIndex(hours), name) for name in ("year", "month", "hour")})
        groups = parts.groupby(list(parts))
        periods = (2 * groups.ngroup().to_numpy())[hour_of_row] + is_night
        by_day_and_night = groups.size().index.to_frame(index=False).merge(pd.Series([0, 1], name="night"), "cross")
        return periods, by_day_and_night[: periods.max() + 1]

    def is_night(self) -> Any:
        """From sunset to sunrise; without a latitude, from 18:00 to 06:00."""
        days, minutes = np.divmod(self.solar.to_numpy().astype("datetime64[m]").view(np.int64), 1440)
        day_of_year = pd.to_datetime(np.arange(days.min(), days.max() + 1), unit="D").day_of_year.to_numpy()
        declination = np.radians(-23.44) * np.cos(2 * np.pi * (day_of_year + 10) / 365.25)
        at_sunset = -np.tan(np.radians(self.station.latitude or 0.0)) * np.tan(declination)
        from_noon = np.radians(15 * (np.arange(1440) / 60 - 12 + 1e-6))
        return (np.cos(from_noon) < at_sunset[:, None])[days - days.min(), minutes]

    @property
    def mornings(self) -> Any:
        """A night runs from noon to noon, and has the date of its morning."""
        return self.clock.normalize() if self._is_daily else (self.solar + pd.Timedelta(hours=12)).normalize()

    def moment(self, row: int) -> str:
        stamp = self.clock[row].to_pydatetime(warn=False).replace(microsecond=0, tzinfo=self.station.zone)
        return str(stamp.isoformat(" "))


def _hours_ahead_of_the_sun(times: Any, temperature: Any) -> int:
    """From the daily cycle, which peaks near 15 h by the sun. 0 where that is unclear, or too little to matter."""
    by_hour = temperature.groupby(times.hour.to_numpy()).mean().dropna()
    cycle = ((by_hour - by_hour.mean()) * np.exp(2j * np.pi * by_hour.index.to_numpy() / 24)).sum()
    hours = round((np.angle(cycle) * 12 / np.pi - 15 + 12) % 24 - 12)
    return int(hours) if len(by_hour) == 24 and abs(hours) > 3 else 0
