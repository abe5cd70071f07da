"""The flags that override what the reader of tables would guess."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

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
PageOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Write a page with plots, such as site.html.")]


def hints_from(
    columns: list[str] | None,
    units: list[str] | None,
    dates: Dates | None,
    zone: str | None,
    missing: list[float] | None,
    separator: str | None,
    sheet: str | None,
) -> Hints:
    from ..reading.channels import QUANTITIES
    from ..reading.zones import zone_of

    try:
        clock: Any = zone and zone_of(zone)
    except ValueError:
        raise InputError(f"--zone {zone} is not known. Write it like UTC, -08:00 or Europe/Madrid.") from None
    separator = "\t" if separator in ("tab", r"\t") else separator
    if separator and (len(separator) > 1 or separator in '"\r\n'):
        raise InputError(f"--separator is {separator!r}, but must be one character, such as ; or the word tab.")
    named = options.pairs("--column", columns, ["time", "name", *QUANTITIES])
    return Hints(
        {what: text.split(",") for what, text in named.items()},
        options.pairs("--unit", units, list(QUANTITIES)),
        dates.name if dates else None,
        clock or None,
        tuple(missing or ()),
        separator,
        sheet,
    )
