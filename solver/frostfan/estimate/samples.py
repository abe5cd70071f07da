"""A run of the table, cut down to what a fit needs: its conditions, and its maps on rings round x = y = 0."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from frostfan_kernels.backends import Array

from .buds import leaf_shares
from .conditions import Conditions, Surroundings, Vector, conditions_in

RADII = np.arange(5.0, 400.0, 10.0)
BEARINGS = np.radians(np.arange(0, 360, 6))
EAST, NORTH = (np.outer(RADII, part(BEARINGS)) for part in (np.sin, np.cos))
AREAS = np.outer(RADII * 10.0, np.full(len(BEARINGS), BEARINGS[1]))
NEAR = 200.0  # m from a fan, within which the rms is taken
LASTING_MAPS = ["mean_temperature", "mean_warming", "plant_sustained", "unprotected_plant_sustained"]
_LEAST_AREA = 5000.0  # m²; a smaller one is too much a matter of chance to be judged as a share


@dataclass(frozen=True)
class Sample:
    identity: str
    conditions: Conditions
    """Of each of its fans."""
    places: list[Vector]
    buds: dict[str, float]
    """Their `chill` without fans, and what decides it."""
    warming: Array
    bud_gain: Array

    @staticmethod
    def of_run(path: Path) -> "Sample":
        from ..mesh import build_mesh
        from ..results.datasets import open_results
        from ..results.folder import RunFolder
        from ..results.sampling import maps_at  # scipy is slow to load, and an estimate needs none

        results = open_results(path)
        case = RunFolder(path).read_case()
        temperature, warming, with_fans, without = maps_at(results, LASTING_MAPS, np.dstack([EAST, NORTH]))
        air = (temperature - warming)[RADII < NEAR]
        bud = without[RADII < NEAR]
        shares = leaf_shares(case.blocks[0], case.output.crop_height) if case.blocks else (1.0, 1.0)
        buds = {
            "chill": float((air - bud).mean()),
            "air": float(air.mean()),
            "starting_air": float(case.air.temperature.potential(case.output.crop_height)),
            "dew_point": case.air.with_a_dew_point().dew_point or 0.0,
            "wind": float(np.hypot(*case.air.wind_at(10.0))),
            "sky_share": shares[0],
            "ground_share": shares[1],
        }
        return Sample(
            identity=results.summary["identity"],
            conditions=conditions_in(case, build_mesh(case))[0],
            places=[fan.position for fan in case.fans],
            buds=buds,
            warming=warming,
            bud_gain=with_fans - without,
        )

    @staticmethod
    def restored(about: dict[str, Any], warming: Array, bud_gain: Array) -> "Sample":
        given = about["conditions"]
        around = Surroundings(**given["around"] | {"fall": tuple(given["around"]["fall"])})
        conditions = Conditions(
            **given | {"rises": tuple(given["rises"]), "wind": tuple(given["wind"]), "around": around}
        )
        return Sample(about["identity"], conditions, about["places"], about["buds"], warming, bud_gain)

    @property
    def about(self) -> dict[str, Any]:
        """All but its maps, for JSON."""
        return {
            "identity": self.identity,
            "conditions": asdict(self.conditions),
            "places": self.places,
            "buds": self.buds,
        }

    @property
    def is_near(self) -> Array:
        return np.asarray(np.min([np.hypot(EAST - x, NORTH - y) for x, y in self.places], axis=0) < NEAR)

    def errors_of(self, estimated: Array) -> dict[str, float]:
        """The rms near its fans, in K; and as shares, the errors of the mean there and of each warmed area."""
        near = self.is_near
        errors = {
            "rms": np.sqrt(np.average((estimated - self.warming)[near] ** 2, weights=AREAS[near])),
            "mean": (AREAS * (estimated - self.warming))[near].sum() / (AREAS * np.abs(self.warming))[near].sum(),
        }
        for threshold in (0.5, 1.0):
            ours, theirs = (AREAS[each > threshold].sum() for each in (estimated, self.warming))
            if max(ours, theirs) >= _LEAST_AREA:
                errors[f"area_{threshold}"] = (ours - theirs) / max(theirs, _LEAST_AREA)
        return {name: round(float(value), 4) for name, value in errors.items()}
