"""frostfan compare."""

import logging
import re
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from . import options, tables

log = logging.getLogger(__name__)


def compare(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A run's folder, or a netCDF file on a grid.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The measurements.")],
    page: tables.PageOption = None,
    probe: Annotated[str | None, typer.Option(help="The probe at which one logger's file was measured.")] = None,
    master: Annotated[str | None, typer.Option(help="The mast for speed-ups and sectors; else the first.")] = None,
    window: Annotated[list[float] | None, typer.Option(min=0.01, metavar="MINUTES", help="To average over.")] = None,
    sector: Annotated[str | None, typer.Option(metavar="FROM-TO", help="Keep only this wind, such as 255-285.")] = None,
    filters: Annotated[bool, typer.Option("--filter", help="Remove readings over 1.96σ from their mean.")] = False,
    variable: Annotated[list[str] | None, typer.Option(metavar="WHAT=NAME", help="In the netCDF file.")] = None,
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
    """Set a run, or any gridded field, against sensors or masts."""
    from ..comparison import comparing, comparison_page
    from ..comparison.model import VARIABLES, Model
    from ..reports import pages

    bearings = re.fullmatch(r"(\d+\.?\d*)[-,](\d+\.?\d*)", sector or "")
    if sector and not bearings:
        raise InputError(f"--sector is {sector}, but must be two bearings, clockwise, such as 255-285 or 345-15.")
    if page:
        pages.require_free(page)
    span = (float(bearings[1]), float(bearings[2])) if bearings else None
    choices = comparing.Choices(probe, master, tuple(window or comparing.WINDOWS), span, filters)
    _, hints = tables.layout_from(column, unit, dates, zone, missing, separator, sheet, layout, save_layout)
    with closing(Model(folder, options.pairs("--variable", variable, list(VARIABLES)))) as model:
        figures, pairs = comparing.compare(model, file, hints, choices)
    if page:
        title = f"{folder.resolve().name} against {file.name}"
        log.info("Page: %s", pages.write_page(page, title, comparison_page.chapters(figures, pairs, draw=True)))
    options.show(as_json, figures, list(pages.as_lines(comparison_page.chapters(figures, pairs, draw=False))))
