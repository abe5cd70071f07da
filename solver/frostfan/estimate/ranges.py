"""The conditions that the table's runs cover."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from .conditions import Conditions


@dataclass(frozen=True)
class Range:
    words: str
    low: float
    high: float
    part: str  # of a case
    measure: Callable[[Conditions], float]
    unit: str = ""


RANGES = {
    "inversion": Range("the inversion from the crop to the hub", 0.5, 9.0, "profile", lambda c: c.inversion, " K"),
    "aloft": Range(
        "the rise from the hub to twice its height, over that inversion",
        0.0, 1.25, "profile", lambda c: c.rises[3] / c.inversion - 1,
    ),
    "ground": Range(
        "the fall from the crop to the ground, over that inversion",
        0.0, 2.0, "profile", lambda c: -c.rises[0] / c.inversion,
    ),
    "rotor": Range("the diameter over the hub's height", 0.38, 1.0, "fan", lambda c: c.diameter / c.hub_height),
    "froude": Range("the jet's Froude number, √(thrust / ρg′H³),", 2.0, 25.0, "fan", lambda c: c.froude),
    "size": Range("the hub's height", 7.0, 13.5, "fan", lambda c: c.hub_height, " m"),
    "tilt": Range("the tilt", 0.0, 14.0, "fan", lambda c: c.tilt, "°"),
    "period": Range("the sweep's period", 140.0, 450.0, "fan", lambda c: c.period, " s"),
    "wind": Range("the wind at the hub", 0.0, 3.1, "wind", lambda c: math.hypot(*c.wind), " m/s"),
    "crop": Range("the crop's height over the hub's", 0.07, 0.3, "crop", lambda c: c.around.crop_height / c.hub_height),
    "roughness": Range("the ground's roughness", 0.005, 0.15, "ground", lambda c: c.around.roughness, " m"),
    "trees": Range("their height over the hub's", 0.0, 0.6, "trees", lambda c: c.around.tree_height / c.hub_height),
    "leaves": Range("the leaf area index times the drag", 0.0, 0.42, "trees", lambda c: c.around.tree_drag),
    "slope": Range("the ground's slope", 0.0, 0.04, "terrain", lambda c: math.hypot(*c.around.fall)),
    "unevenness": Range(
        "the ground's rms distance from a plane, over the hub's height",
        0.0, 0.05, "terrain", lambda c: c.around.unevenness / c.hub_height,
    ),
}  # fmt: skip


def out_of_range(conditions: Conditions) -> Iterator[tuple[str, str]]:
    """The name of each range that they leave, and that in words."""
    for name, each in RANGES.items():
        value = round(each.measure(conditions), 4)
        if not each.low <= value <= each.high:
            yield (
                name,
                f"{each.words} is {value:.3g}{each.unit}, and it covers {each.low:g} to {each.high:g}{each.unit}",
            )
            if name == "inversion":  # the others are measured by it
                return
