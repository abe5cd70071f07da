"""When the buds reach each stage in each season: by chill and degree days, or by the grower's own dates."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..case.crops import critical_temperatures, stages_of
from ..errors import InputError
from ..reading.hints import known
from .days import Days
from .farm import Farm

DORMANT, UNKNOWN = "dormant", "unknown"
# In days from 15 September, or in the south from 15 March.
_NEW_YEAR = 108
_LAST_CHILL = 258  # the end of May
_LENGTH = 304  # the middle of July, after which no frost counts
_WARMEST = 30.0  # °C; a day's heat counts up to this
_AFTER_THE_LAST = 21  # days past the last stage in which frost is still to be feared
_LEAST_OBSERVED = 0.9
_LONGEST_GAP = 10  # days


@dataclass(frozen=True)
class Season:
    year: int  # of its spring
    stages: Any
    """The stage on each of its dates."""
    observed: float
    """The share of the nights at risk that the record has."""
    notes: tuple[str, ...]
    missing: int = 0  # nights at risk

    @property
    def counts(self) -> bool:
        return self.observed >= _LEAST_OBSERVED

    @property
    def first_dates(self) -> dict[str, str]:
        return {stage: f"{date:%Y-%m-%d}" for date, stage in self.stages.drop_duplicates().items() if stage != DORMANT}


def seasons_of(farm: Farm, days: Days) -> list[Season]:
    """Each that the record touches. One or more count."""
    clock = _Dates(farm) if farm.plan.buds.dates else _DegreeDays(farm, days)
    names = np.array([DORMANT, *stages_of(farm.plan.crop)])
    observed = days.table.index
    seasons = []
    for year in range(observed.min().year, observed.max().year + 2) if len(observed) else ():
        dates = pd.date_range(f"{year}-03-15" if days.is_south else f"{year - 1}-09-15", periods=_LENGTH)
        is_observed = dates.isin(observed)
        if not is_observed.any():
            continue
        starts, notes = clock.starts(dates)
        if starts is None or starts[0] >= _LENGTH:
            seasons.append(Season(year, pd.Series(UNKNOWN, dates), 0.0, ()))
            continue
        stages = pd.Series(names[np.searchsorted(starts, np.arange(_LENGTH), side="right")], dates)
        at_risk = is_observed[max(starts[0], 0) : starts[-1] + _AFTER_THE_LAST]
        seasons.append(Season(year, stages, float(at_risk.mean()), notes, int((~at_risk).sum())))
    if not any(season.counts for season in seasons):
        raise _too_short(farm, days, seasons)
    return seasons


def timing_warnings(farm: Farm) -> list[str]:
    plan = farm.plan
    if plan.buds.dates or plan.buds.degree_days or "timing" in known("planning")["crops"][plan.crop]:
        return []
    stage = critical_temperatures(plan.crop, None)[1]
    return [
        f"The timing of the {plan.crop}'s stages is our assumption, and the loss depends on it. "
        f"Check the seasons' dates, or give yours, as in buds: {{dates: {{{stage}: 10 April}}}}."
    ]


def _too_short(farm: Farm, days: Days, seasons: list[Season]) -> InputError:
    observed = days.table.index
    span = f"from {observed.min():%Y-%m-%d} to {observed.max():%Y-%m-%d}" if len(observed) else "on no whole day"
    problem = f"has readings {span}, and so no whole season of frost for the {farm.plan.crop}."
    if best := max((season.observed for season in seasons), default=0.0):
        advice = (
            f"Its best has {best:.0%} of the nights from the buds' first stage to past their last. Give a longer one."
        )
    elif farm.plan.buds.dates:
        advice = "Give one that covers a spring."
    else:
        advice = "The buds' stages need the autumn and the winter too. Give a whole year, or your own buds.dates."
    return InputError(f"{farm.path.parent / farm.plan.weather.file}: {problem} {advice}")


def _numbered(farm: Farm, key: str, given: dict[str, Any]) -> dict[int, Any]:
    """By the number of each stage, in their order."""
    stages = stages_of(farm.plan.crop)
    numbered = {}
    for name, value in given.items():
        try:
            stage = critical_temperatures(farm.plan.crop, name)[1]
        except LookupError:
            advice = f"Its stages are: {', '.join(stages)}."
            raise farm.document.error(("buds", key, name), f"is no stage of the {farm.plan.crop}. {advice}") from None
        numbered[stages.index(stage)] = value
    return dict(sorted(numbered.items()))


def _require_rising(farm: Farm, key: str, values: Any) -> None:
    if (np.diff(values) < 0).any():
        order = ", ".join(stages_of(farm.plan.crop))
        raise farm.document.error(("buds", key), f"has a stage before an earlier one. Their order is: {order}.")


class _Dates:
    """The same in each year."""

    def __init__(self, farm: Farm) -> None:
        self._farm = farm
        self._dates = _numbered(farm, "dates", farm.plan.buds.dates)

    def starts(self, dates: Any) -> tuple[Any, tuple[str, ...]]:
        farm = self._farm
        days = {day: number for number, day in enumerate(zip(dates.month, dates.day, strict=True))}
        if not all(days.get(day, 0) >= _NEW_YEAR - 31 for day in self._dates.values()):
            span = f"{dates[_NEW_YEAR - 31]:%d %B} to {dates[-1]:%d %B}"
            raise farm.document.error(("buds", "dates"), f"must lie from {span}, the record's winter and spring.")
        given = list(self._dates)
        starts = [days[day] for day in self._dates.values()]
        _require_rising(farm, "dates", starts)
        stages = np.arange(len(stages_of(farm.plan.crop)))
        beyond = stages - np.clip(stages, given[0], given[-1])
        return np.round(np.interp(stages, given, starts) + farm.plan.buds.days_a_stage * beyond).astype(int), ()


class _DegreeDays:
    """Days that the record lacks are as they are in its other years."""

    def __init__(self, farm: Farm, days: Days) -> None:
        if not days.has_warmth:
            advice = "Name the column of maxima under weather.layout.columns.maximum, or give your own buds.dates."
            raise farm.document.error(("weather",), f"has daily minima alone, which cannot time the buds. {advice}")
        crop = known("planning")["crops"][farm.plan.crop]
        usual = _numbered(farm, "degree_days", crop["degree_days"])
        self._sums = np.interp(np.arange(len(stages_of(farm.plan.crop))), list(usual), list(usual.values()))
        if own := _numbered(farm, "degree_days", farm.plan.buds.degree_days):
            factors = [value / self._sums[number] for number, value in own.items()]
            self._sums = self._sums * np.interp(np.arange(len(self._sums)), list(own), factors)
            _require_rising(farm, "degree_days", self._sums)
        self._chill = farm.plan.buds.chill
        table = days.table
        heat = ((table["maximum"].clip(upper=_WARMEST) + table["minimum"]) / 2 - crop["base"]).clip(lower=0)
        self._days = pd.DataFrame({"chill": table["chill"], "heat": heat})
        self._usual = self._days.groupby(table.index.strftime("%m-%d")).mean()

    def starts(self, dates: Any) -> tuple[Any, tuple[str, ...]]:
        own = self._days.reindex(dates)
        days = own.fillna(self._usual.reindex(dates.strftime("%m-%d")).set_axis(dates))
        days = days.interpolate(limit=_LONGEST_GAP // 2, limit_direction="both")
        notes = []
        awake = first_needed = _NEW_YEAR
        if self._chill:
            first_needed = 0
            summed = days["chill"].fillna(0).cumsum().to_numpy()[:_LAST_CHILL]
            chill = summed - np.minimum(np.minimum.accumulate(summed), 0)  # a warm autumn cannot undo what is not there
            is_met = chill.max() >= self._chill
            # A mild, wet autumn gives the chill by November, but short days keep the buds shut.
            awake = max(int(np.argmax(chill >= self._chill if is_met else chill)), _NEW_YEAR)
            if not is_met:
                notes.append("the winter gave less than buds.chill, so growth is counted from when it had given most")
        heat = days["heat"].fillna(0).to_numpy() * (np.arange(_LENGTH) >= awake)
        starts = np.searchsorted(heat.cumsum(), self._sums) + 1  # by the next morning
        needed = slice(first_needed, starts[-1])
        if days["heat"][needed].isna().any():
            return None, ()
        if own["heat"][needed].isna().mean() > 1 - _LEAST_OBSERVED:
            notes.append("days that the record lacks before the bloom are taken from the same dates of its other years")
        return starts, tuple(notes)
