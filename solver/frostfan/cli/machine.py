"""frostfan machine."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from ..formats import FORMAT_VERSION
from . import options
from .results import UnitsOption, UnitSystem

log = logging.getLogger(__name__)

SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a machine's key, such as rpm=600, or a case's."),
]


def machine(
    source: Annotated[str, typer.Argument(metavar="MACHINE", help="A catalogue name, a machine's file, or a case.")],
    settings: SetOption = None,
    page: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a page with plots, such as card.html.")
    ] = None,
    units: UnitsOption = UnitSystem.metric,
    as_json: options.JsonOption = False,
) -> None:
    """Print a machine's card: its ratings, efficiency, blade loading, and curves against rpm and pitch."""
    from ..machines.card import card_chapters
    from ..machines.finding import find_machines
    from ..machines.performance import figures_of
    from ..reports import pages

    if page:
        pages.require_free(page)
    machines = find_machines(source, settings or ())
    if page:
        title = "A machine's card" if len(machines) == 1 else f"The machines of {Path(source).stem}"
        log.info("Page: %s", pages.write_page(page, title, card_chapters(machines, units.shown)))
    result = {"format_version": FORMAT_VERSION, "machines": list(map(figures_of, machines))}
    options.show(as_json, result, list(pages.as_lines(card_chapters(machines, units.shown, draw=False))))
