"""frostfan site."""

import logging
import re
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError
from . import options, tables

log = logging.getLogger(__name__)


def site(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A weather record, or binned counts of wind speed.")],
    case: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a case for one night.")] = None,
    night: Annotated[str | None, typer.Option(help="worst (the default), typical, or a morning's date.")] = None,
    whole_night: Annotated[
        bool, typer.Option("--whole-night", help="It follows the record from dusk to dawn.")
    ] = False,
    page: tables.PageOption = None,
    crop: Annotated[str | None, typer.Option(help="Whose critical temperature to count, such as apple.")] = None,
    stage: Annotated[str | None, typer.Option(help="The crop's stage, such as full-bloom.")] = None,
    critical: Annotated[str | None, typer.Option(help="Your own critical temperature, such as 28F.")] = None,
    months: Annotated[str | None, typer.Option(help="Count frost in these months only, such as 3-5.")] = None,
    position: Annotated[str | None, typer.Option(metavar="LON,LAT", help="The station's, in degrees.")] = None,
    calm: Annotated[str, typer.Option(help="A wind under this is calm.")] = "0.5",
    height: Annotated[list[str] | None, typer.Option(help="Give the wind at this height too.")] = None,
    roughness: Annotated[str, typer.Option(help="For the log law: a length, or a name such as class-1.5.")] = "grass",
    exponent: Annotated[str | None, typer.Option(help="Hellmann's: a number, or a terrain such as crops.")] = None,
    density: Annotated[float, typer.Option(min=0.3, max=2, help="Of the air, in kg/m³.")] = 1.225,
    power_curve: Annotated[Path | None, typer.Option(metavar="FILE", help="A turbine's, for yearly energy.")] = None,
    obstacle: Annotated[str | None, typer.Option(metavar="HEIGHT", help="Give the zone that it disturbs.")] = None,
    measured_at: Annotated[str, typer.Option(metavar="HEIGHT", help="Of binned counts.")] = "10",
    column: tables.ColumnOption = None,
    unit: tables.UnitOption = None,
    dates: tables.DatesOption = None,
    zone: tables.ZoneOption = None,
    missing: tables.MissingOption = None,
    separator: tables.SeparatorOption = None,
    sheet: tables.SheetOption = None,
    layout: tables.LayoutOption = None,
    save_layout: tables.SaveLayoutOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Give a weather record's wind and frost nights, and write a case for one of them."""
    from ..reading.units import LENGTH, SPEED, TEMPERATURE
    from ..reports import pages
    from ..weather import resource, survey_page
    from ..weather.survey import Questions, survey
    from ..weather.whole_night import WholeNight

    def length(flag: str, text: str) -> float:
        return options.quantity(flag, text, LENGTH, 0.1, 1000)

    if (night or whole_night) and not case:
        flag = "--night chooses" if night else "--whole-night lengthens"
        raise InputError(f"{flag} the night of a case. Name its file too, as in --case night.yaml.")
    if case and case.exists():
        raise InputError(f"{case}: exists already. Give --case another name.")
    if page:
        pages.require_free(page)
    siting = resource.Siting(
        tuple(length("--height", each) for each in height or ()),
        resource.roughness_of(roughness),
        resource.exponent_of(exponent) if exponent else None,
        density,
        resource.PowerCurve.read(power_curve) if power_curve else None,
        length("--obstacle", obstacle) if obstacle else None,
    )
    plants, kills_10 = _crop(crop, stage)
    told, hints = tables.layout_from(column, unit, dates, zone, missing, separator, sheet, layout, None)
    questions = Questions(
        siting,
        options.quantity("--calm", calm, SPEED, 0, 5),
        options.quantity("--critical", critical, TEMPERATURE, -40, 10) if critical else kills_10,
        plants,
        _months(months) if months else [],
        options.position("--position", position) if position else None,
        length("--measured-at", measured_at),
        (night or "worst") if case else None,
        WholeNight(file, case, told) if case and whole_night else None,
    )
    if save_layout:
        told.save(save_layout)
    figures, text = survey(file, hints, questions)
    if case and text:
        case.write_text(text, encoding="utf-8")
        log.info("Wrote %s. Check what it marks ASSUMED, then: frostfan run %s", case, case)
    if page:
        log.info("Page: %s", pages.write_page(page, file.name, survey_page.chapters(figures, draw=True)))
    options.show(as_json, figures, list(pages.as_lines(survey_page.chapters(figures, draw=False))))


def _crop(crop: str | None, stage: str | None) -> tuple[dict[str, Any] | None, float]:
    from ..case.crops import critical_temperatures

    if not crop:
        if stage:
            raise InputError("--stage needs a crop. Add one, as in --crop apple.")
        return None, 0.0
    try:
        crop, stage, kills_10, _ = critical_temperatures(crop, stage)
    except LookupError as error:
        raise InputError("--{} {}".format(*error.args)) from None
    return {"crop": crop, "stage": stage}, kills_10


def _months(text: str) -> list[int]:
    if not (found := re.fullmatch(r"(1[0-2]|0?[1-9])(?:-(1[0-2]|0?[1-9]))?", text)):
        raise InputError(f"--months is {text}, but must be a month or a span of them, such as 4, 3-5 or 11-2.")
    first = int(found[1])
    last = int(found[2] or found[1])
    return [(first - 1 + n) % 12 + 1 for n in range((last - first) % 12 + 1)]
