"""What a plan's reader should know before trusting it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from .money import nets
from .outlook import Outlook
from .stages import timing_warnings
from .words import HARMFUL, fans, share

_ENOUGH_SEASONS = 10
_SPACING = 10.0  # m between the places tried along the edge


def warnings_of(outlook: Outlook, record: dict[str, Any]) -> Iterator[str]:
    count = record["seasons"]
    if count < _ENOUGH_SEASONS:
        seasons = "One season is" if count == 1 else f"{count} seasons are"
        yield f"{seasons} too few to buy on. Frost's cost lies in rare years, which the ranges here cannot show."
    yield from outlook.days.warnings
    yield from _of_the_gaps(outlook, record)
    yield from timing_warnings(outlook.farm)
    yield from outlook.footprints.warnings
    for results in outlook.cold.runs[:1]:
        yield from (warning for warning in results.summary["warnings"] if "terrain" in warning)
    if outlook.cold.runs and outlook.cold.station is None:
        yield "The record is taken to be the mean of the field. If it was measured there, give weather.position."
    yield from _of_the_search(outlook, record) if record["layouts"] else _of_the_noise(outlook)


def _of_the_gaps(outlook: Outlook, record: dict[str, Any]) -> Iterator[str]:
    if missing := sum(season.missing for season in outlook.seasons if season.counts):
        yield (
            f"The record lacks all or part of {missing} of the nights at risk. "
            "Any frost in those gaps is left out, so the loss may be more."
        )
    harmful = [night for night in record["nights"] if night["unprotected_loss"] >= HARMFUL]
    if left_out := [night for night in harmful if not night["counted"]]:
        worst = max(left_out, key=lambda night: night["unprotected_loss"])
        yield (
            f"The frost of {worst['date']} killed {share(worst['unprotected_loss'])} of the buds, but is not counted, "
            "as the record lacks too much of that spring. Fill it in, if need be from a station nearby."
        )
    if filled := outlook.crop.nights["is_wind_filled"].sum():
        yield (
            f"On {filled} of the {len(outlook.crop.nights)} nights that cost crop, the wind was not recorded in the "
            "cold. It is taken from the hours around, or else from other frosts. Fans do nothing in a strong one."
        )


def _of_the_search(outlook: Outlook, record: dict[str, Any]) -> Iterator[str]:
    tried = len(record["layouts"])
    losses = [record["unprotected_loss"], *(each["loss"] for each in record["layouts"])]
    if losses[-1] < losses[-2] and outlook.more_might_pay(nets(record["layouts"])):
        if tried < outlook.most_fans:
            rules = "fans.apart and the noise limits"
            yield f"More than {fans(tried)} might pay, but no layout was found that keeps {rules}."
        elif record["recommended_fans"] == tried:
            yield f"No layout of more than {fans(tried)} was tried, though more might pay. Raise fans.most."


def _of_the_noise(outlook: Outlook) -> Iterator[str]:
    """For a field on which no fan may stand."""
    houses = outlook.neighbours
    places = shapely.get_coordinates(shapely.segmentize(outlook.farm.allowed, _SPACING))[:, None]
    levels = houses.levels(places[houses.excess(places).argmin()])
    house = int(np.argmax(levels - houses.limits))
    yield (
        f"Even from the field's farthest edge, one fan gives {levels[house]:.1f} dBA at {houses.names[house]}, whose "
        f"limit is {houses.limits[house]:g}. Try a quieter machine, such as frostboss-c49, or give noise.sound_power."
    )
