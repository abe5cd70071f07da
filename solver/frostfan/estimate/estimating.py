"""A case's lasting warming, on its own mesh."""

from dataclasses import dataclass

import numpy as np

from frostfan_kernels.backends import Array

from ..case.document import Key
from ..case.schema import Case
from ..errors import InputError
from ..mesh import Mesh, build_mesh
from .conditions import Conditions, conditions_in
from .ranges import RANGES, out_of_range
from .scope import unknowns
from .table import shipped_table, warming_of

_MOST_COLUMNS = 4_000_000
_KEYS: dict[str, Key] = {
    "profile": ("air", "temperature"),
    "wind": ("air", "wind"),
    "crop": ("output", "crop_height"),
    "ground": ("boundaries", "ground", "roughness"),
    "trees": ("blocks",),
    "terrain": ("site", "terrain"),
}


class OutOfRange(InputError):
    """The case is sound, but the table does not cover it."""


@dataclass(frozen=True)
class Estimate:
    case: Case
    mesh: Mesh
    warming: Array
    scale: float
    """The inversion that its fans draw on, in K."""


def covered_conditions(case: Case) -> tuple[Mesh, list[Conditions]]:
    """Raises OutOfRange unless the table covers them."""
    _refuse(case, list(unknowns(case)))
    mesh = build_mesh(case)
    conditions = conditions_in(case, mesh)
    strays = [
        (_KEYS.get(RANGES[name].part, ("fans", number)), f"is outside the estimate's range: {problem}")
        for number, each in enumerate(conditions)
        for name, problem in out_of_range(each)
    ]
    _refuse(case, strays)
    return mesh, conditions


def estimate_case(case: Case) -> Estimate:
    mesh, conditions = covered_conditions(case)
    if len(mesh.x) * len(mesh.y) > _MOST_COLUMNS:
        raise case.error(
            ("mesh", "spacing"), f"gives over {_MOST_COLUMNS:,} columns. An estimate needs no finer than 3 m."
        )
    table = shipped_table()
    footprints = list(map(table.model.footprint, conditions))
    x, y = np.meshgrid(mesh.x.centres, mesh.y.centres)
    places = [fan.position for fan in case.fans]
    warming = warming_of(footprints, places, table.combination, x, y)
    return Estimate(case, mesh, warming, max(each.scale for each in footprints))


def _refuse(case: Case, problems: list[tuple[Key, str]]) -> None:
    if problems:
        lines = dict.fromkeys(case.describe(key, f"{problem}.") for key, problem in problems)
        raise OutOfRange("\n".join([*list(lines)[:10], "So there is no estimate. Use `frostfan run` for this case."]))
