"""The cold that the plants have had, with and without protection, and what it kills."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from frostfan_kernels.backends import Array

from ..case.crops import share_killed
from ..case.schema import Case
from ..flow.processes import Processes
from ..flow.subdomain import Subdomain
from ..parallel.assembly import whole_plane
from .baseline import Baseline, Stored
from .contract import Diagnostic
from .patches import Patch, Patches
from .variables import Figure, Variable

_LOWEST = {"cell_methods": "time: minimum"}
_NOW = {"plant_water": Variable("dew, frost and sprinkled water on the plants", "kg m-2")}
_COLD = {
    "plant_temperature": Variable("temperature of the plants", "degree_Celsius"),
    "plant_minimum": Variable("lowest temperature of the plants", "degree_Celsius", more=_LOWEST),
    "plant_sustained": Variable(
        "lowest temperature that the plants kept for plants.exposure", "degree_Celsius", more=_LOWEST
    ),
    "plant_time_below": Variable(
        "time that the plants spent below their critical temperature", "s", more={"cell_methods": "time: sum"}
    ),
}
_HARM = {
    "temperature": Figure("mean temperature of the plants at this time", "degree_Celsius"),
    "minimum": Figure("lowest temperature of the plants", "degree_Celsius"),
    "minutes_below_critical": Figure("their mean time below the critical temperature", "min"),
    "area_below_critical": Figure("area where the cold that lasts is below it", "m2"),
    "loss": Figure("expected share of the buds killed", "1"),
}


class PlantCold(Diagnostic):
    variables = _NOW | _COLD
    variables |= {f"unprotected_{name}": replace(v, meaning=f"{v.meaning}, unprotected") for name, v in _COLD.items()}
    figures = {
        "*plants.critical": Figure("temperature that kills a tenth; also under planted and blocks", "degree_Celsius"),
        "*plants.protected_area": Figure("area where the cold that lasts is below it only if unprotected", "m2"),
        **{f"*plants.{name}": figure for name, figure in _HARM.items()},
        **{f"*plants.unprotected.{name}": Figure(f"{f.meaning}, unprotected", f.units) for name, f in _HARM.items()},
    }

    @classmethod
    def is_wanted(cls, case: Case) -> bool:
        return case.plants is not None

    @classmethod
    def needs_the_night_without_fans(cls, case: Case) -> bool:
        return True

    def __init__(self, *, case: Case, subdomain: Subdomain, processes: Processes, baseline: Baseline) -> None:
        assert case.plants
        self._plants = case.plants
        self._has_blocks = bool(case.blocks)
        self._block = subdomain.block
        self._baseline = baseline
        self._planes = {name: processes.stored_fields()[name] for name in (*_NOW, *_COLD)}
        self._patches = Patches(case, subdomain.mesh, case.output.crop_height)

    def measure_variables(self, time: float) -> Mapping[str, Array]:
        maps = {name: whole_plane(self._block, plane) for name, plane in self._planes.items()}
        if self._block.comm.is_root:
            maps |= {f"unprotected_{name}": self._baseline.value(Stored(name), maps[name], time) for name in _COLD}
        return maps

    def measure_figures(self, time: float, variables: Mapping[str, Any]) -> dict[str, Any]:
        return self._block.comm.from_root(lambda: self._figures(variables))

    def _figures(self, maps: Mapping[str, Array]) -> dict[str, Any]:
        figures = self._within(self._patches.planted, maps)
        if not self._has_blocks:
            return figures
        return figures | {"planted": figures, "blocks": [self._within(patch, maps) for patch in self._patches.blocks]}

    def _within(self, patch: Patch, maps: Mapping[str, Array]) -> dict[str, Any]:
        critical = self._plants.kills_10
        is_safe = patch.of(maps["plant_sustained"]) >= critical
        was_safe = patch.of(maps["unprotected_plant_sustained"]) >= critical
        figures = {"critical": critical, "protected_area": patch.area(is_safe & ~was_safe)}
        return {"plants": figures | self._harm(patch, maps) | {"unprotected": self._harm(patch, maps, "unprotected_")}}

    def _harm(self, patch: Patch, maps: Mapping[str, Array], prefix: str = "") -> dict[str, float]:
        sustained = patch.of(maps[f"{prefix}plant_sustained"])
        return {
            "temperature": patch.mean(patch.of(maps[f"{prefix}plant_temperature"])),
            "minimum": float(patch.of(maps[f"{prefix}plant_minimum"]).min()),
            "minutes_below_critical": patch.mean(patch.of(maps[f"{prefix}plant_time_below"])) / 60,
            "area_below_critical": patch.area(sustained < self._plants.kills_10),
            "loss": patch.mean(share_killed(sustained, self._plants.kills_10, self._plants.kills_90)),
        }
