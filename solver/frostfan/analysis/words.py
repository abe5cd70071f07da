"""A run's results in plain words."""

from typing import Any


def duration_in_words(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s" if seconds >= 10 or seconds == 0 else f"{seconds:.2g} s"
    return f"{seconds / 60:.3g} min" if seconds < 7200 else f"{seconds / 3600:.3g} h"


def headline(summary: dict[str, Any]) -> str:
    warming = summary["warming"]
    start = f"After {duration_in_words(summary['time'])}, "
    area, most = warming["area"], f"The most warming is {warming['max']:.2f} K."
    if not area["0.5"]:
        return f"{start}no air at {warming['height']:g} m is warmer by more than 0.5 K. {most}"
    return (
        f"{start}{_hectares(area['0.5'])} are warmer by more than 0.5 K at {warming['height']:g} m, "
        f"by {warming['mean_within']['0.5']:.2f} K on average, and {_hectares(area['1.0'])} by more than 1 K. {most}"
    )


def fan_in_words(fan: dict[str, Any]) -> str:
    if not fan["thrust"]:
        return f"{fan['name']} is not running."
    return (
        f"{fan['name']} moves {fan['flow_rate']:.0f} m³/s with {fan['thrust'] / 1e3:.2f} kN of thrust, "
        f"and gives the air {fan['power'] / 1e3:.0f} kW."
    )


def _hectares(square_metres: float) -> str:
    return f"{square_metres / 1e4:.{3 if 0 < square_metres < 100 else 2}f} hectares"
