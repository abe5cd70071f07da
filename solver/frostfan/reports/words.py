"""A run's results in plain words."""

from collections.abc import Iterator
from typing import Any

from .units import METRIC, Units

NOT_YET = (
    "That is a mean over whole sweeps, once the start has passed: "
    "leave time.end and output.mean_from to their defaults, or make them later."
)


def duration_in_words(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s" if seconds >= 10 or seconds == 0 else f"{seconds:.2g} s"
    return f"{seconds / 60:.3g} min" if seconds < 7200 else f"{seconds / 3600:.3g} h"


def answer(summary: dict[str, Any], units: Units = METRIC) -> Iterator[str]:
    """From the time means. One moment's warming is mostly waves, which come and go."""
    warming, mean = summary["warming"], summary["warming"]["time_mean"]
    is_settled = warming["lasting"] or not (summary["fans"] or summary["heaters"])
    if not is_settled:
        yield f"After {duration_in_words(summary['time'])} there is no lasting figure yet. {NOT_YET}"
    span = f"from {duration_in_words(mean['start'])} to {duration_in_words(mean['end'])}"
    start = "Once steady" if mean["start"] == mean["end"] > 0 else f"In the mean {span}"
    start = start if is_settled else f"So far, {start[0].lower()}{start[1:]}"
    yield f"{start}, {_warmed(mean, units.length.text(warming['height']), units)}"
    if plants := summary.get("plants"):
        yield (
            f"{'' if is_settled else 'So far, '}{_area(plants['protected_area'], units)} are kept above the critical "
            f"{units.temperature.text(plants['critical'])}. The expected loss is {plants['loss']:.0%}, "
            f"against {plants['unprotected']['loss']:.0%} unprotected."
        )


def _warmed(warming: dict[str, Any], height: str, units: Units) -> str:
    half, one = units.warming.text(0.5), units.warming.text(1)
    area, most = warming["area"], f"The most warming is {units.warming.text(warming['max'], '.2f')}."
    if not area["0.5"]:
        return f"no air at {height} is warmer by more than {half}. {most}"
    return (
        f"{_area(area['0.5'], units)} are warmer by more than {half} at {height}, "
        f"by {units.warming.text(warming['mean_within']['0.5'], '.2f')} on average, "
        f"and {_area(area['1.0'], units)} by more than {one}. {most}"
    )


def fan_in_words(fan: dict[str, Any], units: Units = METRIC) -> str:
    name = "The fan" if fan["name"] == "fan" else fan["name"]
    if not fan["thrust"]:
        return f"{name} is not running."
    return (
        f"{name} moves {units.flow.text(fan['flow_rate'], ',.0f')} "
        f"with {units.force.text(fan['thrust'], '.4g')} "
        f"of thrust, and gives the air {units.power.text(fan['power'], '.0f')}."
    )


def _area(square_metres: float, units: Units) -> str:
    return units.area.text(square_metres, ".3f" if 0 < square_metres < 100 else ".2f")
