"""The flags that override what the reader of tables would guess."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..reading.hints import Hints
from . import options

if TYPE_CHECKING:  # pydantic is slow to load
    from ..case.layout import Layout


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


def layout_from(
    columns: list[str] | None,
    units: list[str] | None,
    dates: Dates | None,
    zone: str | None,
    missing: list[float] | None,
    separator: str | None,
    sheet: str | None,
    layout: Path | None,
    save_layout: Path | None,
) -> "tuple[Layout, Hints]":
    """The flags over the layout file, and what they tell the reader."""
    from ..case.layout import Layout
    from ..reading.channels import QUANTITIES

    flags = Layout.model_construct(
        columns=options.pairs("--column", columns or [], ["time", "name", *QUANTITIES]),
        units=options.pairs("--unit", units or [], list(QUANTITIES)),
        dates=dates and dates.value,
        zone=zone,
        missing=tuple(missing or ()),
        separator=separator,
        sheet=sheet,
    )
    told = Layout.read(layout).under(flags) if layout else flags
    hints = told.hints(f"{layout}: " if layout else "--")
    if save_layout:
        told.save(save_layout)
    return told, hints
