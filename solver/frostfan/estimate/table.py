"""The table that ships with frostfan: the footprint for any conditions in its range, and how far to trust that."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from ..case.error_bars import MESH_ERROR
from ..formats import check_version
from ..shipped import DATA
from .combining import Combination
from .conditions import Conditions, Surroundings, Vector
from .regression import Kernel
from .rings import between_rings
from .samples import RADII
from .scaling import Scaled
from .shape import USUAL, shape

TABLE = DATA / "footprints.npz"
_FADING = (550.0, 750.0)  # m; the runs' domains end before this
_FIELD_TRIAL = 0.2  # by which the solver overstates the warming at Krabbendijke
_CELLS_ACROSS = 2  # the rotor, in the table's runs


@dataclass(frozen=True)
class Footprint:
    scaled: Scaled
    parameters: Array
    detail: Array
    """What the shape lacks, on the rings of a sample whose north is the drift's heading."""

    @property
    def scale(self) -> float:
        return self.scaled.inversion

    def share(self, east: Array, north: Array) -> Array:
        """The warming over `scale`, at these distances from the fan."""
        scaled = self.scaled
        along, across = scaled.in_the_drift(east, north)
        smooth = shape(self.parameters, scaled.drifting, along / scaled.length, across / scaled.length)
        fading = np.interp(np.hypot(east, north), _FADING, (1, 0))
        return np.asarray(fading * (smooth + between_rings(self.detail, RADII, -across, along)))


@dataclass(frozen=True)
class Model:
    """Of one fan alone."""

    settling: Array
    middle: Array
    spread: Array
    features: Array
    """Of the runs, less their middle and over their spread."""
    logs: Array
    of_the_shape: Array
    of_the_detail: Array

    def footprint(self, conditions: Conditions) -> Footprint:
        scaled = Scaled.of(conditions, self.settling)
        likeness = Kernel(self.logs).between((scaled.features[None] - self.middle) / self.spread, self.features)[0]
        detail = np.tensordot(likeness, self.of_the_detail, 1)
        round_part = detail.mean(axis=1, keepdims=True)
        detail = round_part + scaled.drifting * (detail - round_part)
        return Footprint(scaled, USUAL + likeness @ self.of_the_shape, detail)


def warming_of(
    footprints: Sequence[Footprint], places: Sequence[Vector], combination: Combination, x: Array, y: Array
) -> Array:
    """In K, of all the fans together."""
    scale = max(each.scale for each in footprints)
    own = zip(footprints, places, strict=True)
    return scale * combination.of(each.scale / scale * each.share(x - east, y - north) for each, (east, north) in own)


@dataclass(frozen=True)
class Table:
    model: Model
    about: dict[str, Any]

    @staticmethod
    def read(path: Path) -> "Table":
        with np.load(path) as stored:
            about = json.loads(stored["about"].item())
            check_version(path, about["format_version"])
            return Table(Model(*(stored[name].astype(float) for name in Model.__dataclass_fields__)), about)

    @property
    def combination(self) -> Combination:
        return Combination(**self.about["combination"])

    def bud_gain(self, scale: float, chill: float) -> float:
        """In K, for a share of 1. A fan's wind also takes some of the chill by which a bud is under the air."""
        buds = self.about["buds"]
        return float(buds["of_the_warming"] * scale + buds["of_the_chill"] * chill)

    def wind_at_the_buds(self, wind: Array, around: Surroundings) -> Array:
        """Without fans, from that at 10 m."""
        buds = self.about["buds"]
        return np.asarray(buds["of_the_wind"] * math.exp(-buds["shelter"] * around.tree_drag) * wind)

    def errors(self, scale: float) -> dict[str, float]:
        """That two runs in three keep within, when left out of the fit. All but `rms` are shares of an area."""
        errors = self.about["errors"]
        mesh = MESH_ERROR / _CELLS_ACROSS
        return {
            "rms": errors["rms"] * scale,
            "fit": errors["area"],
            "mesh": mesh,
            "total": math.hypot(errors["area"], mesh),
        }

    @property
    def warming_error(self) -> float:
        """Of the mean warming near a fan, against the real one, as a share of it."""
        return math.hypot(self.about["errors"]["mean"], _FIELD_TRIAL)


@cache
def shipped_table() -> Table:
    return Table.read(TABLE)
