"""All that `frostfan site` finds in one file."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..formats import FORMAT_VERSION, as_json
from ..reading.hints import Hints
from ..reading.quantities import Wanted, read_columns
from ..reading.record import read_record
from ..reading.station import open_weather
from ..reading.table import Table
from ..reading.units import NUMBER, SPEED
from .calendar import Calendar
from .frost import find_frost
from .night_case import choose_night, night_case
from .resource import Siting
from .weibull import Histogram
from .whole_night import WholeNight
from .wind_statistics import distribution, through_time, wind_figures

_CLASSES = {
    "speed up to": Wanted(r"(wind )?(speed )?(up to|to|upper.*)", SPEED),
    "count": Wanted(r"counts?|cases|frequency", NUMBER),
}


@dataclass(frozen=True)
class Questions:
    siting: Siting = field(default_factory=Siting)
    calm: float = 0.5
    critical: float = 0.0
    plants: dict[str, Any] | None = None
    months: list[int] = field(default_factory=list)
    position: tuple[float, float] | None = None
    measured_at: float = 10.0  # of binned counts
    night: str | None = None
    whole_night: WholeNight | None = None


def survey(path: Path, hints: Hints, questions: Questions) -> tuple[dict[str, Any], str | None]:
    """The figures, and the text of a case if a night was asked for."""
    table, hints = open_weather(path, hints)
    figures: dict[str, Any] = {"format_version": FORMAT_VERSION, "file": path.name, "temperature": {"mean": None}}
    is_binned = len(table.columns) <= 4 and any(re.fullmatch(_CLASSES["count"].pattern, c.stem) for c in table.columns)
    if is_binned and not questions.night:
        return as_json(figures | _from_counts(table, questions)), None
    record = read_record(table, hints)
    case = None
    if questions.position:
        record.station = replace(record.station, longitude=questions.position[0], latitude=questions.position[1])
    calendar = Calendar(record)
    roughness = questions.siting.roughness
    record.notes += calendar.notes
    if not record.by_height("speed"):
        record.notes.append("No wind speed was read. If a column holds it, add --column speed=NAME.")
    if calendar.step > 6 * 3600:
        record.notes.append("Rows are over 6 h apart, so they give no hours of frost, no kind of frost and no case.")
    figures |= {"rows": len(record.readings), "first": calendar.moment(0), "last": calendar.moment(-1)}
    figures |= {"longitude": record.station.longitude, "latitude": record.station.latitude}
    figures |= {"columns": record.taken, "notes": record.notes, "frost": None}
    figures["wind"] = wind_figures(record, calendar, questions.calm, questions.siting)
    if heights := record.by_height("temperature"):
        height, air = next(iter(heights.items()))
        figures["temperature"] = {"height": height, "min": air.min(), "max": air.max(), **through_time(air, calendar)}
    if record.by_height("minimum"):
        figures["temperature"]["min"] = record.main("minimum").min()
    if record.by_height("minimum") or (heights and not record.is_daily):
        frost = find_frost(record, calendar, questions.critical, questions.months, questions.calm, roughness)
        figures["frost"] = frost.figures
    elif heights:
        record.notes.append("A day's mean says nothing of frost. Name its minimum with --column minimum=NAME.")
    if questions.night and (not heights or record.is_daily):
        problem = "has only a row a day" if record.is_daily else "has no air temperature"
        raise InputError(
            f"{path}: {problem}, and a case needs the night's own. Give a record by the hour, or --column."
        )
    if questions.night:
        crop = questions.plants["crop"] if questions.plants and not questions.months else None
        night = choose_night(frost, questions.night, path, crop)
        if questions.whole_night:
            case = questions.whole_night.case(record, calendar, night, questions.plants, roughness)
        else:
            case = night_case(record, calendar, night, questions.plants, questions.calm, roughness)
    return as_json(figures), case


def _from_counts(table: Table, questions: Questions) -> dict[str, Any]:
    histogram = Histogram(*map(np.array, read_columns(table, _CLASSES).values()))
    edges = histogram.edges
    counts = histogram.counts
    if edges[0] < 0 or not np.diff(edges).all() or counts.min() < 0 or not counts.any():
        raise InputError(f"{table.path}: needs each class once, and no speed or count under 0. Mend it.")
    wind = {"height": questions.measured_at, "mean": np.average(histogram.middles, weights=counts), "prevailing": None}
    wind |= {"calm_below": questions.calm, "calm_share": counts[edges <= questions.calm].sum() / counts.sum()}
    wind |= distribution(histogram, histogram.middles, counts, questions.measured_at, questions.siting)
    return {"rows": len(edges), "columns": ["binned counts of wind speed"], "notes": [], "wind": wind, "frost": None}
