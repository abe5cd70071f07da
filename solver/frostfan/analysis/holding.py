"""Hold a run to stored figures, as a regression test of a user's own case."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import yaml

from ..case.document import read_document
from ..case.section import Section, suggestion, validate
from ..errors import InputError
from ..formats import FORMAT_VERSION, check_version
from ..output.tables import numeric_columns
from ..reading.units import NotNegative, Number

_HELD = (
    "time",
    "cells",
    "flow.kinetic_energy",
    "flow.max_speed",
    "warming.",
    "planted.",
    "plants.",
    "fans.",
    "tracers.",
)


class HeldFigure(Section):
    """It passes within tolerance · |value| + margin of the value."""

    name: str
    value: Number
    tolerance: Annotated[Number, NotNegative] = 0.0
    margin: Annotated[Number, NotNegative] = 0.0


class HeldFigures(Section):
    format_version: int
    figures: tuple[HeldFigure, ...]


@dataclass(frozen=True)
class Verdict:
    name: str
    value: float
    stored: float
    allowed: float
    passed: bool


def store_figures(summary: dict[str, Any], path: Path, tolerance: float) -> None:
    """The physical figures. Timings and round-off, which vary between machines, are left out."""
    lines = [f"format_version: {FORMAT_VERSION}", "figures:"]
    for name, value in numeric_columns(summary):
        if name.startswith(_HELD):
            entry = {"name": name, "value": value, "tolerance": tolerance, "margin": 1e-3}
            lines.append(f"  - {yaml.safe_dump(entry, default_flow_style=True, sort_keys=False, width=999).strip()}")
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write("\n".join(lines) + "\n")
    except FileExistsError:
        raise InputError(f"{path}: exists already. Delete it first to store new figures.") from None


def hold(summary: dict[str, Any], path: Path) -> list[Verdict]:
    document = read_document(path)
    check_version(path, document.data.get("format_version"))
    found, verdicts = dict(numeric_columns(summary)), []
    for number, figure in enumerate(validate(HeldFigures, document).figures):
        if figure.name not in found:
            hint = suggestion(figure.name, list(found), "run's figures")
            raise document.error(("figures", number, "name"), f"is {figure.name}, which the run lacks. {hint}")
        value, allowed = found[figure.name], figure.tolerance * abs(figure.value) + figure.margin
        verdicts.append(Verdict(figure.name, value, figure.value, allowed, abs(value - figure.value) <= allowed))
    if not verdicts:
        raise document.error(("figures",), "is empty, so nothing could fail. Store some with --write.")
    return verdicts
