"""What `air.record` stands in for: the air as it starts, the ground, and the run's length."""

import numpy as np

from .air import Air, TemperatureProfile
from .course import STRONGEST_SHARE, WEAKEST_SHARE, Course, usual_end
from .schema import Case
from .wind import Wind, direction_of

_LEVELS = 6  # of the starting table, which is logarithmic between the thermometers
_OUTPUT_EVERY = 300.0
_PROBE_EVERY = 10.0


def with_record_defaults(case: Case) -> Case:
    record = case.air.record
    if not record:
        return case
    course = Course(case.air)
    _note_assumptions(case, course)
    sections = {
        "air": _starting_air(case.air, course, -case.time.spin_up),
        "time": case.time.with_defaults(end=usual_end(course.times, course.temperatures[0])),
        "output": case.output.with_defaults(every=_OUTPUT_EVERY, probe_every=_PROBE_EVERY, mean_from=0.0),
        "turbulence": case.turbulence.with_defaults(inflow_eddies=False),
    }
    return case.model_copy(update=sections)


def _starting_air(air: Air, course: Course, time: float) -> Air:
    assert air.record
    heights = np.unique([*course.heights, *np.geomspace(course.heights[0], course.heights[-1], _LEVELS).round(2)])
    readings = np.interp(np.log(heights), np.log(course.heights), course.at(course.temperatures, time))
    profile = TemperatureProfile(profile="table", heights=heights.tolist(), temperatures=readings.round(3).tolist())
    dew_point = round(float(course.at(course.dew_points, time)), 3)
    air = air.with_defaults(temperature=profile, dew_point=dew_point, moisture=True)
    if not air.record or not air.record.speeds:
        return air
    east, north = course.at(course.wind, time)
    wind = {"speed": round(float(np.hypot(east, north)), 3), "height": course.wind_height}
    if air.record.directions:
        wind["comes_from"] = round(float(direction_of(east, north)), 1)
    return air.model_copy(update={"wind": (air.wind or Wind.model_validate(wind)).model_copy(update=wind)})


def _note_assumptions(case: Case, course: Course) -> None:
    air = case.air
    assert air.record
    if not air.record.dew_points and air.dew_point is None:
        case.notes.append(
            f"Assumed a dew point of {course.dew_points[0]:.1f} °C, the night's lowest; set air.dew_point."
        )
    if not air.record.cloud_covers and not air.given("cloud_cover") and not air.sky_radiation:
        case.notes.append("Assumed a clear sky, as the record has no cloud; set air.cloud_cover.")
    if not air.record.speeds and not air.wind:
        case.notes.append("Assumed calm air, as the record has no wind; set air.wind.")
    if air.record.is_windy and not air.record.directions and not air.wind:
        case.notes.append("Assumed a west wind, as the record has no direction; set air.wind: {speed: 0, from: …}.")


def assumed_inversion_in_words(case: Case) -> str | None:
    """It continues a sentence about the record."""
    record = case.air.record
    if not record or not (course := Course(case.air)).has_an_assumed_inversion:
        return None
    coldest = np.where((course.times >= 0) & (course.times <= case.time.end), course.temperatures[0], np.inf).argmin()
    rise = course.temperatures[-1, coldest] - course.temperatures[-2, coldest]
    words = (
        f"has no thermometer aloft, so the inversion is assumed from the wind and the sky: {rise:.1f} K up to 10 m at "
        "the coldest."
    )
    if record.inversion_share:
        return words
    return f"{words} It may be {rise * STRONGEST_SHARE / WEAKEST_SHARE:.1f} K, and a fan's warming goes with it."


def has_a_range(case: Case) -> bool:
    """Whether the night is to be run under the strongest inversion too."""
    record = case.air.record
    return bool(record and not record.inversion_share and case.fans and Course(case.air).has_an_assumed_inversion)
