"""Each frost night of the record: its coldest hour, its buds' stage, and how long protection would run."""

from typing import Any

import numpy as np
import pandas as pd

from ..case.course import STRONGEST_SHARE, WEAKEST_SHARE
from ..case.crops import critical_temperatures, stages_of
from ..case.protection import STRONGEST_WIND
from ..case.sky import GRASS, glow, inversion_in_balance, long_wave
from ..weather.resource import log_law
from .days import Days
from .farm import Farm
from .readings import ALOFT, SCREEN
from .stages import DORMANT, Season

WINDIEST = STRONGEST_WIND * log_law(ALOFT, 2.0, GRASS)
"""At 10 m, in which a fan may run."""
_WEAK = 3.0  # K, past which an inversion is strong (Fraser et al. 2010)
_AS_COLD = 0.5  # K; hours this near the coldest share in its weather
_LIGHTING = 1.0  # K over the critical temperature; heaters cost too much to light sooner


def frost_nights(farm: Farm, days: Days, seasons: list[Season]) -> Any:
    """By the date of its morning. `inversion` is NaN where nothing says what it was."""
    plan = farm.plan
    calendar = pd.concat(pd.DataFrame({"stage": s.stages, "season": s.year, "counts": s.counts}) for s in seasons)
    critical = pd.DataFrame(
        [critical_temperatures(plan.crop, stage)[2:] for stage in stages_of(plan.crop)],
        stages_of(plan.crop),
        ["kills_10", "kills_90"],
    )
    # A night that is recorded in part was at least as cold as that part.
    minima = days.readings.groupby("morning").agg(minimum=("air", "min"))
    nights = minima.join(calendar).fillna({"stage": DORMANT}).join(critical, on="stage")
    nights["counts"] = nights["counts"].eq(True) & nights["kills_10"].notna()
    readings = days.readings.join(nights[["minimum", "kills_10"]], on="morning")
    margin = readings["air"] - plan.weather.colder_by - readings["kills_10"]
    is_windy = readings["wind"] > WINDIEST
    is_called_for = margin < plan.fans.start_above
    spells = {"fan_hours": is_called_for & ~is_windy, "water_hours": is_called_for, "fire_hours": margin < _LIGHTING}
    for name, is_on in spells.items():
        nights[name] = (readings["hours"] * is_on).groupby(readings["morning"]).sum()
    # No fan can keep the buds above the cold of an hour in which it may not run.
    nights["most_gain"] = readings["air"][is_windy].groupby(readings["morning"]).min() - nights["minimum"]
    nights = nights[(nights["minimum"] < max(plan.weather.colder_by, 0)) | (nights["water_hours"] > 0)]
    coldest = readings[readings["morning"].isin(nights.index) & (readings["air"] <= readings["minimum"] + _AS_COLD)]
    nights = nights.join(_weather(coldest)).fillna({"most_gain": np.inf, "wind": 0.0, "cloud": 0.0})
    nights["wind"] = nights["wind"].clip(lower=plan.weather.calm)
    # With no better figure, the air cools to its dew point (Allen et al. 1998).
    nights["dew_point"] = nights[["dew_point", "minimum"]].min(axis=1)
    if plan.weather.inversion:
        nights["inversion"] = nights["inversion"].fillna(plan.weather.inversion)
    return nights


def _weather(hours: Any) -> Any:
    by_night = hours.groupby("morning")
    weather = by_night[["wind", "cloud", "dew_point", "inversion"]].mean()
    weather["is_wind_filled"] = by_night["is_wind_filled"].all()
    bearing = np.radians(hours["direction"])
    east, north = ((hours["wind"] * part(bearing)).groupby(hours["morning"]).mean() for part in (np.sin, np.cos))
    return weather.assign(direction=(np.degrees(np.arctan2(east, north)) % 360).where(weather["wind"] > 0))


def inversions(nights: Any, is_strong: bool) -> Any:
    """Where none was measured, a share of the one that balances the sky's loss in that wind."""
    loss = glow(nights["minimum"]) - long_wave(nights["minimum"], nights["dew_point"], nights["cloud"])
    whole = pd.Series(inversion_in_balance(loss, nights["wind"].to_numpy()), nights.index)
    return nights["inversion"].fillna(
        STRONGEST_SHARE * whole if is_strong else (WEAKEST_SHARE * whole).clip(upper=_WEAK)
    )


def air_in_the_field(farm: Farm, days: Days, nights: Any) -> Any:
    """At the buds' height. A thermometer of no stated height is taken to be there."""
    lower = np.log(max(days.height or farm.plan.buds.height, 0.05) / farm.plan.buds.height) / np.log(ALOFT / SCREEN)
    return nights["minimum"] - farm.plan.weather.colder_by - lower * nights["inversion"].clip(lower=0)
