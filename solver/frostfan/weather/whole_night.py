"""A runnable case that follows a record from dusk to after dawn."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from ..case.course import LOWEST_TOP
from ..case.layout import Layout
from ..case.loading import load_case
from ..reading.record import Record
from .calendar import Calendar
from .night_case import opening_lines

_AFTER_DAWN = 3600.0
_LATE_DAWN = 3 * 3600.0  # with no latitude, the night is taken to end at 06:00, which in spring may be before sunrise
_STARTS_AT = 1.0  # °C, the warm end of what growers' guides advise


@dataclass(frozen=True)
class WholeNight:
    record_file: Path
    case_file: Path
    layout: Layout

    def case(self, record: Record, calendar: Calendar, night: Any, plants: Any, roughness: float) -> str:
        """Its text. A night that could not be run is refused."""
        first, length = _span(record, calendar, night)
        start = calendar.moment(first) + ("" if record.station.zone else "+00:00")
        told = self.layout.model_dump(mode="json", exclude_defaults=True)
        lines = [*opening_lines(record, night, "The whole night"), "air:", "  record:"]
        lines.append(f"    file: {_quoted(self._as_the_case_finds_it())}  # MEASURED")
        lines.append("    position: [0, 0]  # ASSUMED: where it was measured, in m or as {longitude: …, latitude: …}")
        if told:
            lines.append(f"    layout: {_quoted(told)}")
        if max(record.by_height("temperature")) < LOWEST_TOP:
            lines.append(
                "    # ASSUMED: the inversion, with no thermometer aloft. The night is run with a weak and a strong one"
            )
        lines += ["boundaries:", "  ground:", f"    roughness: {min(roughness, 0.15):g}  # ASSUMED: level, even ground"]
        lines.append("    soil: moist-clay  # ASSUMED")
        if plants:
            lines.append(f"plants: {_quoted(plants)}")
        lines += ["fans:", "  - machine: orchard-rite-2700  # ASSUMED"]
        lines.append(f"    thermostat: {{on_below: {_STARTS_AT:g} °C}}  # ASSUMED")
        lines += ["time:", f"  start: {start}  # dusk{'' if record.station.zone else ', on the clock of the file'}"]
        lines.append(f"  end: {length / 60:.0f} min  # after dawn")
        text = "\n".join([*lines, ""])
        data = yaml.load(text, yaml.BaseLoader)
        data["air"]["record"]["file"] = str(self.record_file)
        load_case(data)
        return text

    def _as_the_case_finds_it(self) -> str:
        return os.path.relpath(self.record_file.resolve(), self.case_file.resolve().parent)


def _quoted(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _span(record: Record, calendar: Calendar, night: Any) -> tuple[int, float]:
    """The last row before dusk, and the whole minutes from it to after dawn, as far as the record goes."""
    times = record.readings["time"].to_numpy()
    is_valid = record.main("temperature").notna().to_numpy()
    is_ours = (calendar.mornings == night.name) & is_valid
    dark = np.flatnonzero(is_ours & calendar.is_night())
    first, last = (dark if len(dark) else np.flatnonzero(is_ours))[[0, -1]]
    if first and is_valid[first - 1] and times[first] - times[first - 1] <= 3600:
        first -= 1
    after = _LATE_DAWN if record.station.latitude is None else _AFTER_DAWN + min(calendar.step, 3600.0)
    end = min(max(times[last] + after, times[int(night["coldest_row"])] + _AFTER_DAWN), times[is_valid][-1])
    return int(first), max((end - times[first]) // 60, 1) * 60
