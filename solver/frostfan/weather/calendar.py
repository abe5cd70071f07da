"""When each reading was taken: on the station's clock, by the sun, and in which night."""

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
        if station.zone and station.longitude is not None:
            self.solar = stored + pd.Timedelta(hours=station.longitude / 15)
        steps = np.diff(record.readings["time"])
        self.step = float(np.median(steps[steps > 0])) if (steps > 0).any() else 3600.0

    @property
    def is_night(self) -> Any:
        """From sunset to sunrise; without a latitude, from 18:00 to 06:00."""
        declination = np.radians(-23.44) * np.cos(2 * np.pi * (self.solar.day_of_year.to_numpy() + 10) / 365.25)
        from_noon = np.radians(15 * (self.solar.hour.to_numpy() + self.solar.minute.to_numpy() / 60 - 12 + 1e-6))
        return np.cos(from_noon) < -np.tan(np.radians(self.station.latitude or 0.0)) * np.tan(declination)

    @property
    def mornings(self) -> Any:
        """A night runs from noon to noon, and has the date of its morning."""
        return (self.solar + pd.Timedelta(hours=12)).normalize()

    def moment(self, row: int) -> str:
        stamp = self.clock[row].to_pydatetime(warn=False).replace(microsecond=0, tzinfo=self.station.zone)
        return str(stamp.isoformat(" "))
