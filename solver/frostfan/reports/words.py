"""A run's results, or any footprint, in plain words."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

from .units import METRIC, Units

if TYPE_CHECKING:  # it loads xarray, which a run's last words do without
    from .footprint import Footprint

_MOST_DEVICES = 10
NOT_YET = (
    "That is a mean over whole sweeps, once the start has passed: "
    "leave time.end and output.mean_from to their defaults, or make them later."
)


def duration_in_words(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s" if seconds >= 10 or seconds == 0 else f"{seconds:.2g} s"
    return f"{seconds / 60:.3g} min" if seconds < 7200 else f"{seconds / 3600:.3g} h"


def three_figures(value: float) -> str:
    """Or a whole number, where three would need an exponent."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def span_in_words(start: float, end: float) -> str:
    if start == end:
        return f"after {duration_in_words(end)}"
    return f"from {duration_in_words(start)} to {duration_in_words(end)}"


def devices_of(summary: dict[str, Any]) -> list[dict[str, Any]]:
    return [*summary["fans"], *summary["heaters"], *summary["sprinklers"]]


def answer(summary: dict[str, Any], units: Units = METRIC) -> Iterator[str]:
    """Of the planted blocks, if there are any."""
    return _of_a_whole_night(summary, units) if "station" in summary else _of_the_lasting_warming(summary, units)


def _of_the_lasting_warming(summary: dict[str, Any], units: Units) -> Iterator[str]:
    """From the time means. One moment's warming is mostly waves, which come and go."""
    warming = summary["warming"]
    mean = warming["time_mean"]
    is_settled = warming["lasting"] or not devices_of(summary)
    if not is_settled:
        yield f"After {duration_in_words(summary['time'])} there is no lasting figure yet. {NOT_YET}"
    opening = "" if is_settled else "so far, "
    is_steady = mean["start"] == mean["end"] > 0
    when = "once steady" if is_steady else f"in the mean {span_in_words(mean['start'], mean['end'])}"
    planted = summary.get("planted")
    where = f"of the {_area(planted['area'], units)} planted, " if planted else ""
    warmed = planted["warming"] if planted else mean
    yield _capitalised(f"{opening}{when}, {where}{warmed_in_words(warmed, warming['height'], units)}")
    if warming["lasting"] and warmed["area"]["0.5"] and "error" in mean:
        yield _error_bars(mean["error"])
    if plants := summary.get("plants"):
        yield _capitalised(opening + _kept(plants, units))


def _kept(plants: dict[str, Any], units: Units) -> str:
    return (
        f"{_area(plants['protected_area'], units)} are kept above the critical "
        f"{units.temperature.text(plants['critical'])}. The expected loss is {plants['loss']:.0%}, "
        f"against {plants['unprotected']['loss']:.0%} unprotected."
    )


def _of_a_whole_night(summary: dict[str, Any], units: Units) -> Iterator[str]:
    plants = summary.get("plants")
    devices = devices_of(summary)
    planted = summary.get("planted")
    where = f"of the {_area(planted['area'], units)} planted" if planted else "of the whole domain"
    if plants and devices:
        yield f"Through the night, {where}, {_kept(plants, units)}"
    elif plants:
        yield f"The night kills {plants['loss']:.0%} of the buds {where}."
    else:
        yield f"The night was followed for {duration_in_words(summary['time'])}. Add plants, for what it kills."
    if strong := summary.get("strong_inversion"):
        yield f"That assumes a weak inversion, as none was measured. Under a strong one, {_gain(strong, units)}"
    for device in devices[:_MOST_DEVICES]:
        yield _ran(device, summary["station"]["start"], units)


def _gain(strong: dict[str, Any], units: Units) -> str:
    if "plants" in strong:
        return _kept(strong["plants"], units)
    return warmed_in_words(strong["warming"]["time_mean"], strong["warming"]["height"], units)


def _ran(device: dict[str, Any], start: str | None, units: Units) -> str:
    def clock(time: float) -> str:
        if start is None:
            return duration_in_words(time)
        return f"{datetime.fromisoformat(start) + timedelta(seconds=time):%H:%M}"

    name = "The fan" if device["name"] == "fan" else device["name"]
    if not device["spells"]:
        return f"{name} never started."
    spells = ", and ".join(f"from {clock(spell['start'])} to {clock(spell['stop'])}" for spell in device["spells"])
    if "water" in device:
        used = f"{units.water.text(device['water'], ',.0f')} of water"
    else:
        used = f"{units.fuel.text(device['fuel_litres'], ',.0f')} of fuel"
    return f"{name} ran {spells}: {duration_in_words(device['running_time'])}, on {used}."


def _error_bars(errors: dict[str, float]) -> str:
    chance = f"±{errors['chance']:.0%} for chance"
    if "mesh" not in errors:
        return f"Allow those areas {chance}. For this model's error from the mesh, run `frostfan converge`."
    return f"Allow those areas ±{errors['mesh']:.0%} for the mesh, and {chance}."


def footprint_in_words(footprint: Footprint, units: Units = METRIC) -> str:
    warmed = warmed_in_words(footprint.figures(), footprint.height, units)
    if not footprint.span:
        return _capitalised(warmed)
    start, end = footprint.span
    opening = "" if start == end else "in the mean "
    return _capitalised(f"{opening}{span_in_words(start, end)}, {warmed}")


def _capitalised(sentence: str) -> str:
    return sentence[0].upper() + sentence[1:]


def warmed_in_words(warming: dict[str, Any], height: float, units: Units = METRIC) -> str:
    half = units.warming.text(0.5)
    area = warming["area"]
    most = f"The most warming is {units.warming.text(warming['max'], '.2f')}."
    if not area["0.5"]:
        return f"no air at {units.length.text(height)} is warmer by more than {half}. {most}"
    return (
        f"{_area(area['0.5'], units)} are warmer by more than {half} at {units.length.text(height)}, "
        f"by {units.warming.text(warming['mean_within']['0.5'], '.2f')} on average, "
        f"and {_area(area['1.0'], units)} by more than {units.warming.text(1)}. {most}"
    )


def fan_in_words(fan: dict[str, Any], units: Units = METRIC) -> str:
    name = "The fan" if fan["name"] == "fan" else fan["name"]
    if not fan["thrust"]:
        return f"{name} is not running."
    return (
        f"{name} moves {units.flow.text(fan.get('rotor_flow', fan['flow_rate']), ',.0f')} "
        f"with {units.force.text(fan['thrust'], '.4g')} "
        f"of thrust, and gives the air {units.power.text(fan['power'], '.0f')}."
    )


def _area(square_metres: float, units: Units) -> str:
    return units.area.text(square_metres, ".3f" if 0 < square_metres < 100 else ".2f")
