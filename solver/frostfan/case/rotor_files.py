"""Read the files that describe a rotor: airfoil polars, blade stations and loading."""

import re
from itertools import groupby
from pathlib import Path
from typing import Any, TypeVar

from ..errors import InputError
from ..reading.quantities import Wanted, read_columns, read_quantities
from ..reading.table import open_table
from ..reading.units import ANGLE, FORCE_PER_LENGTH, LENGTH, NUMBER, SPEED, TWISTING
from .document import Document
from .fan import Machine
from .rotor import Airfoil, PolarTable
from .section import validate, with_columns

M = TypeVar("M", bound=Machine)

_RADIUS = Wanted(r"r|radius", LENGTH)
_POLAR = {
    "alpha": Wanted(r"alpha|alfa|aoa|angle.*", ANGLE),
    "cl": Wanted(r"c ?l|lift.*", NUMBER),
    "cd": Wanted(r"c ?d|drag.*", NUMBER),
    "Reynolds number": Wanted(r"re|reynolds.*", NUMBER, optional=True),
}
_STATIONS = {"radius": _RADIUS, "chord": Wanted(r"c|chord", LENGTH), "twist": Wanted(r"twist|beta", ANGLE)}
_LOADING = {
    "radius": _RADIUS,
    "thrust": Wanted(r"thrust.*", FORCE_PER_LENGTH),
    "torque": Wanted(r"torque.*", TWISTING, optional=True),
    "inflow": Wanted(r"inflow.*", SPEED, optional=True),
}
_STATED_REYNOLDS = re.compile(r"(?i)\bRe(?:ynolds number)?\s*[=,;:]\s*(\d+\.?\d*)(?:\s*e\s*\+?(\d))?")
_FULL_RANGE = 45.0  # degrees; beyond it our own extrapolation takes over


def with_files_read(machine: M, folder: Path) -> M:
    """The same machine with its files' contents inline, so that a stored case needs none of them."""
    read: dict[str, Any] = {}
    if machine.loading and machine.loading.file:
        path = folder / machine.loading.file
        read["loading"] = with_columns(machine.loading, path, read_columns(open_table(path), _LOADING))
    if blades := machine.blades:
        if blades.file:
            path = folder / blades.file
            blades = with_columns(blades, path, read_columns(open_table(path), _STATIONS))
        if blades.given("airfoil"):
            blades = blades.model_copy(update={"airfoil": tuple(_airfoil(each, folder) for each in blades.airfoil)})
        read["blades"] = blades
    return machine.model_copy(update=read)


def _airfoil(airfoil: Airfoil, folder: Path) -> Airfoil:
    polars = [*airfoil.polars, *(polar for file in airfoil.files for polar in read_polars(folder / file))]
    if airfoil.files and len({polar.reynolds for polar in polars}) < len(polars):
        raise InputError(f"{folder / airfoil.files[-1]}: two polars share a Reynolds number. Give each a column re.")
    return airfoil.model_copy(update={"files": (), "polars": tuple(polars)}) if airfoil.files else airfoil


def read_polars(path: Path) -> list[PolarTable]:
    """From XFOIL's own output, or any table of alpha, cl and cd, with a column re if it holds several."""
    table = open_table(path)
    stated = _STATED_REYNOLDS.search("\n".join(table.preamble))
    stated_reynolds = float(stated[1]) * 10 ** int(stated[2] or 0) if stated else 0.0
    usual = stated_reynolds or PolarTable.model_fields["reynolds"].default  # XFOIL states 0 for inviscid flow
    points: dict[tuple[float, float], tuple[float, float]] = {}
    for line, row in read_quantities(table, _POLAR).items():
        if abs(row["cl"]) > 5 or not 0 <= row["cd"] < 5:
            raise InputError(f"{path}:{line}: cl {row['cl']:g} with cd {row['cd']:g} is no airfoil's. Mend or drop it.")
        if abs(row["alpha"]) <= _FULL_RANGE:  # XFOIL repeats an angle that was run twice; the last holds
            points[row.get("Reynolds number", usual), row["alpha"]] = row["cl"], row["cd"]
    if max((abs(alpha) for _, alpha in points), default=0.0) < 1.6:
        raise InputError(f"{path}:{table.header_line}: the angles look like radians. Head the column: alpha (rad)")
    polars = []
    for reynolds, keys in groupby(sorted(points), lambda key: key[0]):
        angles, lift, drag = zip(*((key[1], *points[key]) for key in keys), strict=True)
        columns = {"reynolds": reynolds, "angles": angles, "lift": lift, "drag": drag}
        polars.append(validate(PolarTable, Document(str(path), columns)))
    return polars
