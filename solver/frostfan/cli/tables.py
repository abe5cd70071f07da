"""The flags that override what the reader of tables would guess."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from ..reading.hints import Hints
from . import options


class Dates(StrEnum):
    dmy = "day-first"
    mdy = "month-first"
    ymd = "year-first"


ColumnOption = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="WHAT=NAME", help="Such as time=Date,Hour or temperature=T1@1.5,T2@10."),
]
UnitOption = Annotated[list[str] | None, typer.Option("--unit", metavar="WHAT=UNIT", help="Such as speed=km/h.")]
DatesOption = Annotated[Dates | None, typer.Option(case_sensitive=False, help="How to read 01/02/03.")]
ZoneOption = Annotated[str | None, typer.Option(help="The file's clock, such as UTC, -08:00 or Europe/Madrid.")]
MissingOption = Annotated[list[float] | None, typer.Option(help="A number that stands for no reading.")]
SeparatorOption = Annotated[str | None, typer.Option(help="Between cells: one character, or tab.")]
SheetOption = Annotated[str | None, typer.Option(help="The sheet of an Excel file.")]
LayoutOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Those flags, as --save-layout stored them.")]
SaveLayoutOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Store those flags in a new YAML file.")]
PageOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Write a page with plots, such as site.html.")]


def hints_from(
    columns: list[str] | None,
    units: list[str] | None,
    dates: Dates | None,
    zone: str | None,
    missing: list[float] | None,
    separator: str | None,
    sheet: str | None,
    layout: Path | None,
    save_layout: Path | None,
) -> Hints:
    from ..reading.channels import QUANTITIES
    from ..reading.station import DATE_ORDERS
    from ..reading.zones import zone_of
    from .layouts import Layout

    def by_quantity(flag: str, given: list[str], *more: str) -> dict[str, str]:
        return options.pairs(flag, given, [*more, *QUANTITIES])

    flags = Layout.model_construct(
        columns=by_quantity("--column", columns or [], "time", "name"),
        units=by_quantity("--unit", units or []),
        dates=dates and dates.value,
        zone=zone,
        missing=tuple(missing or ()),
        separator=separator,
        sheet=sheet,
    )
    told, place = (Layout.read(layout).under(flags), f"{layout}: ") if layout else (flags, "--")
    try:
        clock = zone_of(told.zone) if told.zone else None
    except ValueError:
        raise InputError(f"{place}zone {told.zone} is not known. Write it like UTC, -08:00 or Europe/Madrid.") from None
    separator = "\t" if told.separator in ("tab", r"\t") else told.separator
    if separator and (len(separator) > 1 or separator in '"\r\n'):
        raise InputError(f"{place}separator is {separator!r}, but must be one character, such as ; or the word tab.")
    if told.dates and told.dates not in DATE_ORDERS:
        raise InputError(f"{place}dates is {told.dates}, but must be {' or '.join(DATE_ORDERS)}.")
    named = by_quantity(f"{place}columns", [f"{key}={text}" for key, text in told.columns.items()], "time", "name")
    in_units = by_quantity(f"{place}units", [f"{key}={text}" for key, text in told.units.items()])
    if save_layout:
        told.save(save_layout)
    named_columns = {what: ["none"] if text.lower() == "none" else text.split(",") for what, text in named.items()}
    return Hints(named_columns, in_units, DATE_ORDERS.get(told.dates or ""), clock, told.missing, separator, told.sheet)
